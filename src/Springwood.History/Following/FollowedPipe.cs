using System.Threading.Channels;

namespace Springwood.History;

/// <summary>A pipe that can be read without waiting, since a thread of its own does the waiting.</summary>
internal sealed class FollowedPipe
{
    private const int ChunkBytes = 64 * 1024;
    private const int MostChunks = 16;

    private readonly Channel<byte[]> _chunks = Channel.CreateBounded<byte[]>(MostChunks);
    private Memory<byte> _rest;
    private int _allowed;
    private volatile bool _isPumped;

    /// <param name="name">What messages call it.</param>
    /// <param name="pipe">The pipe.</param>
    /// <param name="arrived">Called on the pipe's thread when there is something to read, or the pipe has ended.</param>
    public FollowedPipe(string name, Stream pipe, Action arrived)
    {
        Name = name;
        new Thread(() => Pump(pipe, arrived)) { IsBackground = true, Name = "Springwood pipe" }.Start();
    }

    public string Name { get; }

    public bool HasEnded => _isPumped && _chunks.Reader.Count == 0 && _rest.IsEmpty;

    /// <summary>Why it ended early, if it did.</summary>
    public FileProblem? Problem { get; private set; }

    /// <summary>
    /// Reads what has come. It gives up after a while even if more keeps coming, so that other logs get their turn.
    /// </summary>
    public bool LookWith(GrowingLog log)
    {
        _allowed = MostChunks;
        return log.Look(Read);
    }

    private int Read(Span<byte> buffer, long offset)
    {
        if (_rest.IsEmpty && _allowed-- > 0 && _chunks.Reader.TryRead(out byte[]? chunk))
        {
            _rest = chunk;
        }

        int count = Math.Min(buffer.Length, _rest.Length);
        _rest.Span[..count].CopyTo(buffer);
        _rest = _rest[count..];
        return count;
    }

    private void Pump(Stream pipe, Action arrived)
    {
        try
        {
            var text = Decoding.Open(pipe);
            var buffer = new byte[ChunkBytes];
            while (text.Read(buffer) is > 0 and int count)
            {
                _chunks.Writer.WriteAsync(buffer[..count]).AsTask().Wait();
                arrived();
            }
        }
        catch (Exception exception) when (FileProblem.IsOne(exception))
        {
            Problem = FileProblem.Of(Name, exception);
        }

        _isPumped = true;
        arrived();
    }
}
