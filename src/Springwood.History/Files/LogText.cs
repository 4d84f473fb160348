using System.IO.Compression;

namespace Springwood.History;

/// <summary>The text of one log: a plain file, an archive, one entry of a zip, or a pipe.</summary>
internal sealed class LogText : IDisposable
{
    private const int HeadBytes = 4096;
    private const int MostEntries = 10_000;

    // Enough to go back from one part of a log to the one before it.
    private const int KeptBytes = 8 * 1024 * 1024;

    private readonly StreamWindow? _window;

    private LogText(string name, OpenFile? file, Func<Stream>? open)
    {
        Name = name;
        File = file;
        _window = open is null ? null : new StreamWindow(open, KeptBytes);
    }

    /// <summary>Its path, or what stands for that.</summary>
    public string Name { get; }

    /// <summary>Null for a pipe.</summary>
    public OpenFile? File { get; }

    /// <summary>Whether it is the file's own bytes, which several threads can read in any order.</summary>
    public bool IsPlain => _window is null;

    /// <summary>One that can be read once.</summary>
    public static LogText OfPipe(string name, Stream pipe) => new(name, null, () => Decoding.Open(pipe));

    public static List<LogText> In(OpenFile file)
    {
        Span<byte> mark = stackalloc byte[4];
        mark = mark[..file.Read(mark, 0)];
        if (Decoding.IsZip(mark))
        {
            return EntriesOf(file);
        }

        return [new LogText(file.Path, file, Decoding.IsPlain(mark) ? null : () => Decoding.Open(new OpenFileStream(file)))];
    }

    public int Read(Span<byte> buffer, long offset) => _window?.Read(buffer, offset) ?? File!.Read(buffer, offset);

    /// <summary>Its first bytes from an offset, or as many of them as come before some damage.</summary>
    public byte[] ReadHead(long offset = 0)
    {
        var head = new byte[HeadBytes];
        int length = 0;
        try
        {
            while (length < head.Length && Read(head.AsSpan(length), offset + length) is > 0 and int count)
            {
                length += count;
            }
        }
        catch (InvalidDataException)
        {
            // The scan will meet it too, and say so.
        }

        return head.AsSpan(0, length).ToArray();
    }

    /// <summary>Lets go of its memory, but not of its file. It can still be read afterwards.</summary>
    public void Dispose() => _window?.Dispose();

    private static List<LogText> EntriesOf(OpenFile file)
    {
        // The entries share the archive's stream, so only one of them may be read at a time.
        var archive = new ZipArchive(new OpenFileStream(file));
        if (archive.Entries.Count > MostEntries)
        {
            throw new NotSupportedException();
        }

        var texts = new List<LogText>();
        foreach (var entry in archive.Entries)
        {
            if (entry.Length > 0)
            {
                texts.Add(new LogText($"{file.Path}/{entry.FullName}", file, () => Decoding.Open(entry.Open())));
            }
        }

        return texts;
    }
}
