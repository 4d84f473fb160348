namespace Springwood.Mail;

/// <summary>The last lines for each value of a key, such as a request's id.</summary>
/// <param name="mostLines">How many are kept for each value.</param>
/// <param name="mostKeys">For how many values. The one that has been quiet longest is forgotten.</param>
internal sealed class RecentLines(int mostLines, int mostKeys)
{
    public const int MostCharacters = 512 * 1024;

    private readonly Dictionary<string, Buffer> _buffers = [];
    private readonly Lock _lock = new();
    private long _clock;

    public void Add(string key, string line)
    {
        lock (_lock)
        {
            if (!_buffers.TryGetValue(key, out var buffer))
            {
                if (_buffers.Count == mostKeys)
                {
                    _buffers.Remove(_buffers.MinBy(pair => pair.Value.LastUse).Key);
                }

                _buffers[key] = buffer = new();
            }

            buffer.LastUse = ++_clock;
            buffer.Lines.Enqueue(line);
            buffer.Characters += line.Length;
            while (buffer.Lines.Count > mostLines || buffer.Characters > MostCharacters)
            {
                buffer.Characters -= buffer.Lines.Dequeue().Length;
            }
        }
    }

    public string Take(string key)
    {
        lock (_lock)
        {
            return _buffers.Remove(key, out var buffer) ? string.Concat(buffer.Lines) : "";
        }
    }

    private sealed class Buffer
    {
        public Queue<string> Lines { get; } = [];

        public int Characters { get; set; }

        public long LastUse { get; set; }
    }
}
