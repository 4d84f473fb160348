namespace Springwood.Mail;

/// <summary>Allows so many mails in any stretch of a given length, and counts those that it refuses.</summary>
internal sealed class MailRate(int most, TimeSpan period, TimeProvider time)
{
    private readonly Queue<long> _sent = [];
    private long _refused;

    public bool TryTake()
    {
        lock (_sent)
        {
            while (_sent.TryPeek(out long oldest) && time.GetElapsedTime(oldest) >= period)
            {
                _sent.Dequeue();
            }

            if (_sent.Count == most)
            {
                _refused++;
                return false;
            }

            _sent.Enqueue(time.GetTimestamp());
            return true;
        }
    }

    /// <summary>How many it has refused since the last call.</summary>
    public long TakeRefused()
    {
        lock (_sent)
        {
            long refused = _refused;
            _refused = 0;
            return refused;
        }
    }
}
