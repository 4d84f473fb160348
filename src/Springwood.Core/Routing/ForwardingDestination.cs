namespace Springwood.Routing;

/// <summary>Our engine, if there is one, beside another library's factory.</summary>
internal class ForwardingDestination(LogDestination? engine, ILoggerFactory foreign) : LogDestination, IDisposable
{
    public override IWaitSink? WaitSink => engine?.WaitSink;

    public override void Flush() => engine?.Flush();

    public override void FlushForExit() => engine?.FlushForExit();

    public override bool TryWriteAfterClose(LogEvent logEvent) => engine?.TryWriteAfterClose(logEvent) == true;

    public virtual void Dispose() => Destinations.Remove(this);

    protected override EventLogger NewLogger(string name)
    {
        var logger = foreign.CreateLogger(name);
        return engine is null && logger is EventLogger ours ? ours : new ForwardingLogger(name, engine?.GetLogger(name), logger);
    }
}
