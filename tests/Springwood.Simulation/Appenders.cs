namespace Springwood.Simulation;

/// <summary>Notes each call that the engine has promised not to make.</summary>
public abstract class WatchfulAppender(World world) : Appender
{
    private bool _isStarted;
    private bool _isStopped;
    private int _calls;

    /// <summary>Has no effect, but that a reload which changes it must replace the appender.</summary>
    public int Version { get; init; }

    protected World World => world;

    protected override void Start()
    {
        Require(!_isStarted && !_isStopped, "was started again");
        _isStarted = true;
    }

    protected override void Stop() => _isStopped = true;

    protected sealed override void Append(LogEvent logEvent)
    {
        Require(_isStarted && !_isStopped, "was given an event while it did not run");
        Require(Interlocked.Increment(ref _calls) == 1, "was called by two threads at once");
        try
        {
            Take(logEvent);
        }
        finally
        {
            Interlocked.Decrement(ref _calls);
        }
    }

    protected abstract void Take(LogEvent logEvent);

    private void Require(bool holds, string misuse)
    {
        if (!holds)
        {
            world.Misuse ??= $"{Name} {misuse}";
        }
    }
}

public sealed class SteadyAppender(World world) : WatchfulAppender(world)
{
    protected override void Take(LogEvent logEvent) => World.Steady.Add(logEvent.Message);
}

public enum Trouble
{
    Stalls,
    Throws,
    Logs,
    LogsFromAnotherThread,
    TakesTheProgramsLock,
}

public sealed class TroubledAppender(World world, Trouble trouble) : WatchfulAppender(world)
{
    protected override void Take(LogEvent logEvent)
    {
        if (!World.IsFaulty)
        {
            return;
        }

        switch (trouble)
        {
            case Trouble.Stalls:
                Thread.Sleep(World.Stall);
                World.Stall = TimeSpan.Zero;
                break;
            case Trouble.Throws:
                throw new IOException("Out of order");
            case Trouble.Logs:
                Echo();
                break;
            case Trouble.LogsFromAnotherThread:
                Task.Factory.StartNew(Echo, TaskCreationOptions.LongRunning).Wait();
                break;
            case Trouble.TakesTheProgramsLock:
                World.Shared.EnterScope().Dispose();
                break;
        }
    }

    private void Echo() => World.Submit(() => World.Echoes.Info("echo"));
}
