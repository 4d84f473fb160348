namespace Springwood.History;

/// <summary>
/// The logs that some paths stood for at one moment, newest first. They are all opened at once and then listed again, so a search
/// has each event once however they are rolled, compressed or deleted meanwhile.
/// </summary>
internal sealed class FileSnapshot : IDisposable
{
    /// <summary>Older files than this many are opened when their turn comes.</summary>
    public const int MostOpen = 256;

    private const int Attempts = 20;
    private const int PauseMilliseconds = 5;
    private const string WaitingMark = ".rolled-";

    private readonly List<OpenFile> _files = [];

    private FileSnapshot(FileListing listing)
    {
        Problems = [.. listing.Problems];
        Unmatched = listing.Unmatched;
    }

    public IReadOnlyList<OpenFile> Files => _files;

    public List<LogText> Texts { get; } = [];

    public List<FileProblem> Problems { get; }

    /// <summary>The wildcards that match nothing.</summary>
    public List<string> Unmatched { get; }

    public static FileSnapshot Take(Func<IEnumerable<string>> paths, CancellationToken cancellationToken)
    {
        bool wasMissing = false;
        for (int attempt = 1; ; attempt++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var listing = new FileListing(paths());
            var snapshot = new FileSnapshot(listing);
            try
            {
                snapshot.Open(listing.Files);
                bool isSettled = listing.HasSameFiles(new FileListing(paths())) && snapshot._files.TrueForAll(IsAtItsPath);

                // The active file is away for a moment in each rollover.
                bool isMissing = snapshot.Problems.Exists(problem => problem.Cause == FileProblem.Missing);
                if ((isSettled && (wasMissing || !isMissing)) || attempt == Attempts)
                {
                    snapshot.Finish(isSettled);
                    return snapshot;
                }

                wasMissing = isSettled;
            }
            catch
            {
                snapshot.Dispose();
                throw;
            }

            snapshot.Dispose();
            Thread.Sleep(PauseMilliseconds);
        }
    }

    /// <summary>Adds a file that has no path, and takes it over.</summary>
    public void Add(OpenFile file)
    {
        _files.Add(file);
        AddTextsOf(file);
    }

    /// <summary>Hands a file over to the caller, to stay open; null if it is one of those that are not held open.</summary>
    public OpenFile? Release(OpenFile file) => !file.IsLazy && _files.Remove(file) ? file : null;

    public void Dispose()
    {
        Texts.ForEach(text => text.Dispose());
        _files.ForEach(file => file.Dispose());
    }

    private static int NewestFirst(OpenFile a, OpenFile b) =>
        a.LastWrite != b.LastWrite ? b.LastWrite.CompareTo(a.LastWrite) : string.CompareOrdinal(a.Path, b.Path);

    private static bool IsAtItsPath(OpenFile file)
    {
        try
        {
            return file.IsAtItsPath();
        }
        catch (Exception exception) when (FileProblem.IsOne(exception))
        {
            return false;
        }
    }

    private void Open(List<string> paths)
    {
        var newestFirst = new List<string>(paths);
        if (paths.Count > MostOpen)
        {
            newestFirst = [.. paths.OrderByDescending(File.GetLastWriteTimeUtc)];
        }

        foreach (string path in newestFirst)
        {
            try
            {
                _files.Add(_files.Count < MostOpen ? OpenFile.Open(path) : new OpenFile(path, FileListing.InfoOf(path)));
            }
            catch (Exception exception) when (FileProblem.IsOne(exception))
            {
                Problems.Add(FileProblem.Of(path, exception));
            }
        }
    }

    private void Finish(bool isSettled)
    {
        if (!isSettled && _files.Count > 0)
        {
            Problems.Add(new(_files[0].Path, "the files kept rolling, so events may be missing or doubled. Search again."));
        }

        _files.Sort(NewestFirst);
        _files.ForEach(AddTextsOf);
        if (Texts.Count > 1)
        {
            LeaveOutRepeatedArchives();
        }
    }

    private void AddTextsOf(OpenFile file)
    {
        try
        {
            Texts.AddRange(file.Length == 0 ? [] : LogText.In(file));
        }
        catch (Exception exception) when (FileProblem.IsOne(exception))
        {
            Problems.Add(FileProblem.Of(file.Path, exception));
        }

        file.Rest();
    }

    // An archive gets its name just before its source is deleted, and a crash between the two leaves both.
    private void LeaveOutRepeatedArchives()
    {
        var archives = Texts.FindAll(text => text.File!.Path.EndsWith(".gz", StringComparison.Ordinal)
            || text.File.Path.EndsWith(".zip", StringComparison.Ordinal));
        var byPath = new Dictionary<string, LogText>();
        Texts.ForEach(text => byPath.TryAdd(Path.GetFullPath(text.File!.Path), text));
        var waiting = Texts.FindAll(text => Path.GetFileName(text.Name).Contains(WaitingMark, StringComparison.Ordinal));
        foreach (var archive in archives)
        {
            var source = byPath.GetValueOrDefault(Path.GetFullPath(Path.ChangeExtension(archive.File!.Path, null)));
            if ((source is not null && Repeats(archive, source))
                || waiting.Exists(other => IsStampOf(archive.File, other) && Repeats(archive, other)))
            {
                Texts.Remove(archive);
            }
        }
    }

    // A window's archive has the time that is in its source's name, as far as the file system keeps that.
    private static bool IsStampOf(OpenFile archive, LogText source) =>
        long.TryParse(source.Name.AsSpan(source.Name.LastIndexOf('-') + 1), out long stamp)
        && Math.Abs(archive.LastWrite.Ticks - stamp) <= 2 * TimeSpan.TicksPerSecond;

    private static bool Repeats(LogText archive, LogText source)
    {
        try
        {
            return archive != source && source.ReadHead().AsSpan().StartsWith(archive.ReadHead());
        }
        catch (Exception exception) when (FileProblem.IsOne(exception))
        {
            return false;
        }
        finally
        {
            archive.Dispose();
            archive.File!.Rest();
            source.Dispose();
            source.File!.Rest();
        }
    }
}
