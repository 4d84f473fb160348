namespace Springwood.Logging.Appenders;

/// <summary>
/// The file at a path. It follows the path when the file is deleted or renamed, and knows if its last line is torn.
/// </summary>
/// <param name="path">The full path.</param>
/// <param name="lineEnd">A line feed in the file's charset.</param>
/// <param name="appends">False to empty the file when the engine first opens it.</param>
/// <param name="isPrudent">Whether each write takes a lock that other processes respect.</param>
internal sealed class FileOutput(string path, byte[] lineEnd, bool appends, bool isPrudent) : IByteOutput
{
    private const int SettlingMilliseconds = 20;

    /// <summary>The path. It changes only while the file is closed.</summary>
    public string Path { get; set; } = path;

    /// <summary>The open file, or null.</summary>
    public AppendHandle? Handle { get; private set; }

    /// <summary>The length as last measured, plus what was written since.</summary>
    public long Length { get; private set; }

    public bool IsEmpty { get; private set; }

    public bool IsTorn { get; private set; }

    /// <summary>The mode of the last file that was open, which a new one gets too. A log that is private stays so.</summary>
    public UnixFileMode? Mode { get; set; }

    public static Appender Create(PluginSettings settings)
    {
        var stream = StreamSettings.Read(settings, DefaultPatterns.File);
        string path = FullPath(settings, settings.RequiredText("file"));
        bool isPrudent = settings.Flag("prudent", false);
        bool appends = settings.Flag("append", true);
        if (isPrudent && !appends)
        {
            settings.Warn("append", $"{settings.Title} is prudent, so it appends. Remove \"append\".");
        }

        return new StreamAppender(new FileOutput(path, stream.LineEnd, appends || isPrudent, isPrudent), stream);
    }

    /// <summary>The full path of the setting <c>file</c>.</summary>
    public static string FullPath(PluginSettings settings, string file)
    {
        if (System.IO.Path.EndsInDirectorySeparator(file))
        {
            settings.Error("file", $"the file of {settings.Title} is {ConfigReport.Quote(file)}, a folder. Add a file name.");
        }

        return System.IO.Path.GetFullPath(file.Length > 0 ? file : ".");
    }

    public void Open(AppenderContext context)
    {
        if (Handle is null)
        {
            long before = Length;
            Handle = AppendHandle.Open(Path, empties: !appends && context.IsFirstOpening(Path), Mode);
            Length = Handle.Length;
            IsEmpty = Length == 0;
            IsTorn = !IsEmpty && EndsInsideLine() && (Length == before || HoldsStill());
        }
    }

    public void Write(ReadOnlySpan<byte> bytes, ref int written)
    {
        using var turn = isPrudent ? Handle!.TakeTurn() : default;
        if (IsTorn && Length % lineEnd.Length is > 0 and long odd)
        {
            // The tear went through a character of UTF-16 or UTF-32.
            int padded = 0;
            Handle!.Write(new byte[lineEnd.Length - odd], ref padded);
        }

        try
        {
            Handle!.Write(bytes, ref written);
            written = bytes.Length;
            IsEmpty = false;
            IsTorn = false;
        }
        finally
        {
            Length = isPrudent ? Handle!.Length : Length + written;
        }
    }

    public void Watch(AppenderContext context)
    {
        if (LetGoIfMoved(context))
        {
            Open(context);
        }
    }

    /// <summary>Closes the file if its path has come to mean another, and otherwise measures it.</summary>
    public bool LetGoIfMoved(AppenderContext context)
    {
        if (Handle?.IsMoved() != true)
        {
            Length = Handle?.Length ?? Length;
            return false;
        }

        Close();
        if (!File.Exists(Path))
        {
            context.Status.ReportFault(
                $"\"{Path}\" was deleted or renamed, and is made again. The events of up to a second after that went with it.",
                level: StatusLevel.Warning);
        }

        return true;
    }

    public void Close()
    {
        Mode = Handle?.Mode ?? Mode;
        Handle?.Dispose();
        Handle = null;
    }

    public AppenderFacts Describe() =>
        new("file " + Path) { Paths = [Path], Store = new FileStore(() => FileStore.FilesAt(Path)) };

    private bool EndsInsideLine()
    {
        try
        {
            using var reader = File.OpenHandle(Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            Span<byte> last = stackalloc byte[lineEnd.Length];
            return RandomAccess.Read(reader, last, Math.Max(0, Length - last.Length)) > 0 && !last.SequenceEqual(lineEnd);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            // A log may be open to writing alone.
            return false;
        }
    }

    // The write of another process can be seen half done.
    private bool HoldsStill()
    {
        Thread.Sleep(SettlingMilliseconds);
        return Handle!.Length == Length;
    }
}
