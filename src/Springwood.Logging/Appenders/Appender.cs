namespace Springwood.Logging;

/// <summary>
/// Somewhere that events go. Springwood runs its filters, calls it for one event at a time, and counts what it takes. If it keeps
/// throwing, it is left alone for a while, and the other appenders carry on.
/// </summary>
public abstract class Appender
{
    /// <summary>Its name in the configuration.</summary>
    public string Name { get; internal set; } = "";

    /// <summary>Where to report what an operator should know. Available from <see cref="Start"/> on.</summary>
    protected StatusChannel Status => Runner?.Context.Status ?? StatusChannel.Process;

    /// <summary>Whether <see cref="Append"/> may be called from several threads at once.</summary>
    protected virtual bool IsThreadSafe => false;

    /// <summary>The engine's side of it, from <see cref="Start"/> on.</summary>
    internal AppenderRunner Runner { get; set; } = null!;

    /// <summary>Held by the thread whose turn it is. It belongs to the instance, which C# code can give to two engines.</summary>
    internal Lock Turn { get; } = new();

    /// <summary>How many runners have it running. The first starts it, and the last stops it.</summary>
    internal int Runs { get; set; }

    // The runner's way to the protected members.
    internal bool CallIsThreadSafe() => IsThreadSafe;

    internal void CallAppend(LogEvent logEvent) => Append(logEvent);

    internal void CallStart() => Start();

    internal void CallFlush() => Flush();

    internal void CallStop() => Stop();

    /// <summary>
    /// Writes an event, or throws. The event is reused after this returns; keep only a <see cref="LogEvent.Clone"/>.
    /// </summary>
    protected abstract void Append(LogEvent logEvent);

    /// <summary>Opens what it needs; a constructor must not. If this throws, it is tried again later.</summary>
    protected virtual void Start()
    {
    }

    /// <summary>Writes out whatever it holds back.</summary>
    protected virtual void Flush()
    {
    }

    /// <summary>
    /// Closes what it has opened, after a last flush. That is at shutdown, or at a reload that changes or removes it.
    /// </summary>
    protected virtual void Stop()
    {
    }
}
