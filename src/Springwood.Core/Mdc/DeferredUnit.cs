using System.Runtime.CompilerServices;
using Springwood.Routing;

namespace Springwood.Context;

/// <summary>
/// An outermost unit for work that is often too short to use one. Only its frame is put on the flow. The unit itself is made
/// when something first asks for it, as it would have been at the start.
/// </summary>
internal abstract class DeferredUnit : Frame
{
    private const int Made = 1;
    private const int Ended = 2;

    private readonly ContextEntry[]? _inherited;
    private readonly long _startedAt;
    private int _state;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected DeferredUnit(Frame? top)
        : base(top)
    {
        if (top?.Unit?.Live is { } outer)
        {
            Outer = outer;
            _inherited = outer.Enrichments;
        }

        _startedAt = IsTimed ? Environment.TickCount64 : 0;
    }

    /// <summary>Set for good by whatever asks how long units have lasted. Until then the clock is not read.</summary>
    public static bool IsTimed { get; set; }

    /// <summary>The unit in which this one began.</summary>
    protected MdcUnit? Outer { get; }

    protected abstract LogDestination? Host { get; }

    protected abstract IServiceProvider Services { get; }

    /// <summary>Ends the unit. The caller takes the frame off its flow by going back to its earlier execution context.</summary>
    protected void End()
    {
        if (Interlocked.Exchange(ref _state, Ended) == Made)
        {
            Unit!.Dispose();
        }
    }

    protected override MdcUnit MakeUnit()
    {
        long startedAt = _startedAt == 0 ? Environment.TickCount64 : _startedAt;
        var unit = new MdcUnit(this, Outer, _inherited) { StartedAt = startedAt, Awaiter = Outer }.WritingTo(Host);
        unit.Features.Set(UnitServices.Of(Services));
        if (!WorkIds.AreIn(Parent, unit))
        {
            unit.TryEnrich(WorkIds.Run, ErrorIds.Create(), this);
        }

        if (Volatile.Read(ref _state) == Ended)
        {
            unit.Dispose();
        }

        // Of End and this, whichever comes second ends the unit.
        if (Adopt(unit) is { } earlier)
        {
            unit = earlier;
        }

        if (Interlocked.CompareExchange(ref _state, Made, 0) == Ended && !unit.HasEnded)
        {
            unit.Dispose();
        }

        return unit;
    }
}
