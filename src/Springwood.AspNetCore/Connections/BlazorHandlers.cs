using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace Springwood.AspNetCore.Connections;

/// <summary>
/// Keeps an event's unit open until its handler has finished. A circuit's activity ends at the handler's first <c>await</c>, and
/// only Blazor's telemetry tells more: it asks for a span as a handler starts, and records a duration as it ends. No span is
/// asked for here, since one that is not sampled would hide the application's own spans under it.
/// </summary>
internal sealed class BlazorHandlers : IDisposable
{
    private const string Source = "Microsoft.AspNetCore.Components";
    private const string Span = Source + ".HandleEvent";
    private const string Duration = "aspnetcore.components.handle_event.duration";

    private readonly AsyncLocal<Work?> _current = new();
    private readonly MeterListener _ends = new();
    private readonly ActivityListener _starts;
    private volatile bool _hearsEnds;

    public BlazorHandlers(IMeterFactory meters)
    {
        _ends.InstrumentPublished = (instrument, listener) =>
        {
            if (instrument.Name == Duration && instrument.Meter.Scope == meters)
            {
                listener.EnableMeasurementEvents(instrument);
                _hearsEnds = true;
            }
        };
        _ends.SetMeasurementEventCallback<double>((_, _, _, _) => _current.Value?.EndHandler());
        _ends.Start();
        _starts = new() { ShouldListenTo = source => source.Name == Source, Sample = NoteStart };
        ActivitySource.AddActivityListener(_starts);
    }

    /// <summary>Ends the unit once the result is disposed, and each handler that has started in this flow has ended.</summary>
    public IDisposable Track(MdcUnit unit) => _current.Value = new Work(unit);

    public void Dispose()
    {
        _starts.Dispose();
        _ends.Dispose();
    }

    private ActivitySamplingResult NoteStart(ref ActivityCreationOptions<ActivityContext> span)
    {
        if (_hearsEnds && span.Name == Span)
        {
            _current.Value?.StartHandler();
        }

        return ActivitySamplingResult.None;
    }

    private sealed class Work(MdcUnit unit) : IDisposable
    {
        private readonly Lock _lock = new();
        private int _handlers;
        private bool _isDisposed;

        public void StartHandler() => Change(by: 1, disposes: false);

        public void EndHandler() => Change(by: -1, disposes: false);

        public void Dispose() => Change(by: 0, disposes: true);

        private void Change(int by, bool disposes)
        {
            lock (_lock)
            {
                _handlers += by;
                _isDisposed |= disposes;
                if (!_isDisposed || _handlers > 0 || unit.HasEnded)
                {
                    return;
                }
            }

            unit.Dispose();
        }
    }
}
