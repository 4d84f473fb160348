namespace Springwood.Simulation;

/// <summary>
/// What the appenders of one round share with the program around them. It is their container and their clock too.
/// </summary>
public sealed class World(int threads) : TimeProvider, IServiceProvider
{
    private static readonly DateTimeOffset Noon = new(2024, 3, 5, 12, 0, 0, TimeSpan.Zero);

    private long _begun;
    private long _returned;

    /// <summary>A lock of the program's, which it holds while it logs, and which an appender takes too.</summary>
    public Lock Shared { get; } = new();

    public ILogger Echoes { get; set; }

    public TimeSpan ClockStep { get; set; }

    public TimeSpan Stall { get; set; }

    public string Misuse { get; set; }

    public bool IsFaulty { get => Volatile.Read(ref field); set => Volatile.Write(ref field, value); }

    public bool IsShuttingDown { get => Volatile.Read(ref field); set => Volatile.Write(ref field, value); }

    /// <summary>The calls that have begun. Each is for all appenders.</summary>
    public long Begun => Interlocked.Read(ref _begun);

    /// <summary>The calls that returned before the shutdown began.</summary>
    public long Returned => Interlocked.Read(ref _returned);

    internal Ledger Steady { get; } = new("the user's healthy appender", threads);

    public override DateTimeOffset GetUtcNow() => Noon + ClockStep;

    public object GetService(Type serviceType) => serviceType == typeof(World) ? this : null;

    /// <summary>Makes a log call, and tells whether it returned before the shutdown began.</summary>
    public bool Submit(Action call)
    {
        Interlocked.Increment(ref _begun);
        call();
        if (IsShuttingDown)
        {
            return false;
        }

        Interlocked.Increment(ref _returned);
        return true;
    }
}
