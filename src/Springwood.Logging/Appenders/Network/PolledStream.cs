using System.Net.Sockets;

namespace Springwood.Logging.Shipping;

/// <summary>
/// A socket's stream whose asynchronous calls need no other thread: a write is done at once, and a read is completed by
/// <see cref="Poll"/>. TLS can so be read without blocking, and without the thread pool.
/// </summary>
internal sealed class PolledStream(Socket socket) : NetworkStream(socket, ownsSocket: true)
{
    private TaskCompletionSource<int>? _read;
    private Memory<byte> _buffer;

    /// <summary>Completes the pending read, on this thread, if bytes or the end come within the time. False if not.</summary>
    public bool Poll(int milliseconds)
    {
        if (_read is not { } read || !Socket.Poll(TimeSpan.FromMilliseconds(milliseconds), SelectMode.SelectRead))
        {
            return false;
        }

        _read = null;
        read.SetResult(_buffer.IsEmpty ? 0 : Read(_buffer.Span));
        return true;
    }

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        _buffer = buffer;
        _read = new TaskCompletionSource<int>();
        return new(_read.Task);
    }

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
    {
        Write(buffer.Span);
        return ValueTask.CompletedTask;
    }
}
