using System.Globalization;
using Microsoft.Win32.SafeHandles;

namespace Springwood.Logging.Shipping;

/// <summary>
/// Records in a folder of numbered files. Each is with the operating system when <see cref="TryAdd"/> returns, so it outlives the
/// process. A start begins a new file, and so never writes behind a torn record.
/// </summary>
internal sealed class Spool : IRecordStore
{
    private const long LargestSegment = 16 * 1024 * 1024;

    private readonly string _folder;
    private readonly byte[] _header;
    private readonly Action<string> _report;
    private readonly SegmentReader _reader;
    private readonly List<Segment> _segments = [];
    private readonly LogBuffer _framed = new();

    // It is opened for this process alone, and so is the folder's lock too.
    private readonly SafeFileHandle _positionFile;
    private long _lastNumber;
    private long _size;

    /// <exception cref="IOException">The folder cannot be written to, or is in use.</exception>
    public Spool(string folder, string format, long capacity, Action<string> report)
    {
        _folder = folder;
        _header = SpoolFormat.Header(format);
        _report = report;
        Capacity = capacity;
        _reader = new SegmentReader(report);
        CreateFolder();
        _positionFile =
            File.OpenHandle(Path.Combine(folder, "position"), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        try
        {
            Span<byte> bytes = stackalloc byte[SpoolFormat.PositionSize];
            RandomAccess.Read(_positionFile, bytes, 0);
            long saved = SpoolFormat.ReadPosition(bytes);
            _lastNumber = saved >> 32;
            FindSegments();
            Roll();
            var first = _segments[0];
            Next = Start = saved > first.Origin && saved <= first.End ? saved : first.Origin + _header.Length;
        }
        catch
        {
            _positionFile.Dispose();
            throw;
        }
    }

    public long Capacity { get; }

    public long Start { get; private set; }

    public long Next { get; set; }

    public long End => _segments[^1].End;

    public bool TryAdd(ReadOnlySpan<byte> record)
    {
        int size = SpoolFormat.FrameSize + record.Length;
        bool isFull = _size + _header.Length + size > Capacity;
        if (isFull && (Start < End || (2 * _header.Length) + size > Capacity))
        {
            return false;
        }

        if (isFull || _segments[^1].Length >= Math.Min(LargestSegment, Capacity / 8))
        {
            Roll();
            DeleteBefore(Start);
        }

        _framed.Clear();
        SpoolFormat.WriteRecord(record, _framed);
        _segments[^1].Append(_framed.Written);
        _size += size;
        return true;
    }

    /// <summary>
    /// Empties a store in memory into this one, and returns how many records did not fit or could not be written.
    /// </summary>
    public int TakeOver(MemoryStore memory)
    {
        int lost = 0;
        while (memory.Count > 0)
        {
            try
            {
                lost += TryAdd(memory.Dequeue()) ? 0 : 1;
            }
            catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
            {
                lost++;
            }
        }

        return lost;
    }

    public void Read(RecordBatch batch, int mostRecords)
    {
        foreach (var segment in _segments)
        {
            if (Next >= segment.End)
            {
                continue;
            }

            try
            {
                Next = _reader.Read(segment, Math.Max(Next, segment.Origin + _header.Length), batch, mostRecords);
            }
            catch (IOException exception) when (exception is FileNotFoundException or DirectoryNotFoundException)
            {
                _report($"\"{segment.Path}\" has been deleted, and the events in it are lost.");
                Next = segment.End;
            }

            if (Next < segment.End)
            {
                return;
            }
        }
    }

    public void Release(long position)
    {
        Start = position;
        DeleteBefore(position);
        Span<byte> bytes = stackalloc byte[SpoolFormat.PositionSize];
        SpoolFormat.WritePosition(position, bytes);
        RandomAccess.Write(_positionFile, bytes, 0);
    }

    public void Dispose()
    {
        using (_positionFile)
        {
            foreach (var segment in _segments)
            {
                segment.Close();
            }

            if (Start == End || _segments[^1].Length == _header.Length)
            {
                _segments[^1].Delete();
            }
        }
    }

    // Events may hold personal data.
    private void CreateFolder()
    {
        if (OperatingSystem.IsWindows())
        {
            Directory.CreateDirectory(_folder);
        }
        else
        {
            Directory.CreateDirectory(_folder, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        }
    }

    private void FindSegments()
    {
        Span<byte> buffer = stackalloc byte[_header.Length];
        foreach (var file in new DirectoryInfo(_folder).GetFiles("*" + Segment.Extension)
            .OrderBy(f => f.Name, StringComparer.Ordinal))
        {
            if (Path.GetFileNameWithoutExtension(file.Name) is not { Length: 10 } name
                || !int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int number))
            {
                continue;
            }

            _lastNumber = Math.Max(_lastNumber, number);
            var segment = new Segment(file.FullName, number, file.Length);
            bool isOurs = _header.AsSpan().StartsWith(segment.Read(0, buffer)) && file.Length <= uint.MaxValue;
            segment.Close();
            if (!isOurs)
            {
                _report($"\"{file.FullName}\" is of a later version or another kind of appender, or is damaged. "
                    + "It is left as it is, and not sent.");
            }
            else if (file.Length <= _header.Length)
            {
                segment.Delete();
            }
            else
            {
                _segments.Add(segment);
                _size += segment.Length;
            }
        }
    }

    private void Roll()
    {
        CreateFolder();
        var segment = Segment.Create(_folder, ++_lastNumber, _header);
        _segments.LastOrDefault()?.Close();
        _segments.Add(segment);
        _size += segment.Length;
    }

    private void DeleteBefore(long position)
    {
        while (_segments is [var first, _, ..] && first.End <= position)
        {
            _segments.RemoveAt(0);
            _size -= first.Length;
            first.Delete();
        }
    }
}
