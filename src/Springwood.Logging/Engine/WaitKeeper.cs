using Springwood.Diagnostics;
using Springwood.Logging.Diagnosis;
using Springwood.Routing;

namespace Springwood.Logging.Engine;

/// <summary>Gives each wait to an engine's tail and its recorder, and has waits listened for while it has either.</summary>
internal sealed class WaitKeeper(RunningEngine engine) : IWaitSink
{
    private readonly Lock _lock = new();
    private volatile Places? _places;
    private bool _isClosed;

    // An appender may use SQL or HTTP in the flow of the log call.
    public bool TakesFlow => _places is not null && AppenderFlow.Current is null;

    public void Follow(Router router)
    {
        var recorder = router.Pipeline.Diagnosis.Recorder is { KeepsWaits: true } keeping ? keeping : null;
        bool isWanted = (recorder is not null || router.Tail is not null) && router.For(Wait.LoggerName).Level != LogLevel.None;
        lock (_lock)
        {
            Change(isWanted && !_isClosed ? new Places(recorder, router.Tail) : null);
        }
    }

    public void Close()
    {
        lock (_lock)
        {
            _isClosed = true;
            Change(null);
        }
    }

    public void Add(MdcUnit unit, LogEvent wait)
    {
        if (_places is not { } places)
        {
            return;
        }

        var logger = engine.GetLogger(Wait.LoggerName);
        wait.UtcTicks = engine.UtcTicks;
        wait.Redact(logger.Rules);
        places.Tail?.AddWait(wait);
        places.Recorder?.Record(unit, logger, wait);
    }

    private void Change(Places? places)
    {
        var old = _places;
        _places = places;
        if (old is null && places is not null)
        {
            WaitListeners.Join();
        }
        else if (old is not null && places is null)
        {
            WaitListeners.Leave();
        }
    }

    private sealed record Places(Recorder? Recorder, EventTail? Tail);
}
