using Springwood.Routing;

namespace Springwood.Testing;

/// <summary>Keeps every event that its loggers get.</summary>
internal sealed class CaptureDestination : LogDestination
{
    private readonly List<CapturedEvent> _events = [];

    // A capture may be the logger factory of a web application that has no other package of ours.
    static CaptureDestination() => Context.UnlistedScopes.Add("Microsoft.AspNetCore.");

    public IReadOnlyList<CapturedEvent> Events
    {
        get
        {
            lock (_events)
            {
                return [.. _events];
            }
        }
    }

    public void Clear()
    {
        lock (_events)
        {
            _events.Clear();
        }
    }

    protected override EventLogger NewLogger(string name) => new CapturingLogger(name, this);

    private sealed class CapturingLogger(string name, CaptureDestination capture) : EventLogger(name)
    {
        public override bool IsEnabled(LogLevel logLevel) => logLevel < LogLevel.None;

        public override void Write(LogEvent logEvent, LoggingThread thread)
        {
            logEvent.UtcTicks = logEvent.UtcTicks == 0 ? DateTime.UtcNow.Ticks : logEvent.UtcTicks;
            var captured = new CapturedEvent(logEvent.Clone());
            lock (capture._events)
            {
                capture._events.Add(captured);
            }
        }
    }
}
