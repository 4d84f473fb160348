namespace Springwood.Logging.Appenders;

/// <summary>The appender of one value. It counts the threads inside it, so that it is never closed under one.</summary>
internal sealed class SiftedChild(AppenderRunner runner)
{
    private const int Retired = int.MinValue;

    private int _users;
    private int _isInBatch;

    public AppenderRunner Runner => runner;

    /// <summary>The timestamp of its latest event, by the engine's clock.</summary>
    public long LastUsed { get; set; }

    /// <summary>False if it is retired.</summary>
    public bool TryEnter() => Interlocked.Increment(ref _users) > 0;

    public void Exit() => Interlocked.Decrement(ref _users);

    /// <summary>Keeps all threads out from now on, unless one is inside.</summary>
    public bool TryRetire() => Interlocked.CompareExchange(ref _users, Retired, 0) == 0;

    /// <summary>True for its first event in a batch.</summary>
    public bool JoinBatch() => _isInBatch == 0 && Interlocked.Exchange(ref _isInBatch, 1) == 0;

    public void EndBatch()
    {
        Interlocked.Exchange(ref _isInBatch, 0);
        if (TryEnter())
        {
            runner.EndBatch();
            Exit();
        }
    }
}
