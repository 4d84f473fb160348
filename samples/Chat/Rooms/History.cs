namespace Chat.Rooms;

/// <summary>
/// The last messages that this instance has seen, for those who come later. It is in memory, so a restart empties it.
/// </summary>
[Component]
public sealed class History
{
    private const int MostMessages = 50;
    private const int MostIds = 100_000;

    private readonly Lock _lock = new();
    private readonly Queue<MessagePosted> _messages = new();
    private readonly Queue<(string Author, string Id)> _order = new();
    private readonly HashSet<(string Author, string Id)> _seen = [];
    private DateTimeOffset _since = DateTimeOffset.UtcNow;

    /// <summary>The messages, and the time from which none is missing.</summary>
    public (MessagePosted[] Messages, DateTimeOffset Since) Read()
    {
        lock (_lock)
        {
            return ([.. _messages], _since);
        }
    }

    /// <summary>False for a repeat. An id counts with its author, so that nobody can take another's.</summary>
    public bool TryAdd(MessagePosted message)
    {
        lock (_lock)
        {
            if (!_seen.Add((message.Author, message.Id)))
            {
                return false;
            }

            _order.Enqueue((message.Author, message.Id));
            if (_order.Count > MostIds)
            {
                _seen.Remove(_order.Dequeue());
            }

            _messages.Enqueue(message);
            if (_messages.Count > MostMessages)
            {
                _since = _messages.Dequeue().Time;
            }

            return true;
        }
    }
}
