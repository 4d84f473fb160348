using System.Diagnostics.CodeAnalysis;
using Springwood.Context;

namespace Springwood;

/// <summary>A unit of work, such as a request or a job run. It owns the enrichments made in it, which end with it.</summary>
public sealed class MdcUnit : IDisposable
{
    // Parallel branches each cache a snapshot. Past this many, the caches start over, so a long-lived unit stays small.
    private const int MaxSnapshots = 512;

    private readonly Lock _lock = new();
    private MdcScope _scope;
    private Frame? _firstWithSnapshot;
    private List<Frame>? _othersWithSnapshots;
    private ContextEntry[] _enrichments;
    private volatile bool _hasEnded;

    /// <summary>What higher layers keep with this unit: its host, its services, its recorded events.</summary>
    internal UnitFeatures Features;

    /// <summary>Opens a unit in the current flow.</summary>
    internal MdcUnit(bool isRoot)
        : this(isNested: !isRoot, isRoot)
    {
    }

    private MdcUnit(bool isNested, bool isRoot)
    {
        var top = Flow.Base;
        var outer = top?.Unit?.Live;
        Parent = isNested ? outer : null;
        Root = isRoot || Parent is null ? this : Parent.Root;
        outer?.ForgetEndedUnits();
        Clock = Frame.NextOrder(top);
        Inherit(top, outer, outer?._enrichments);
        _scope = Flow.Push(new UnitFrame(top, this));
    }

    /// <summary>The unit of a frame that is on its flow already, with the enrichments that the outer unit had then.</summary>
    internal MdcUnit(Frame frame, MdcUnit? outer, ContextEntry[]? inherited)
    {
        Root = this;
        Clock = frame.Clock;
        Inherit(frame.Parent, outer, inherited);
    }

    internal ContextEntry[] Enrichments => _enrichments;

    /// <summary>The outermost unit that this one began in.</summary>
    internal MdcUnit Root { get; }

    /// <summary>The unit that this one is nested in.</summary>
    internal MdcUnit? Parent { get; private set; }

    /// <summary>For an outermost unit that was opened in the course of another's work, that other.</summary>
    internal MdcUnit? Opener { get; set; }

    /// <summary>For the unit of an event that is delivered at once, the publisher's, until this one ends.</summary>
    internal MdcUnit? Awaiter { get; set; }

    /// <summary>When it began, by <see cref="Environment.TickCount64"/>.</summary>
    internal long StartedAt { get; init; } = Environment.TickCount64;

    internal long Clock { get; private set; }

    internal bool HasEnded => _hasEnded;

    /// <summary>This unit, or once it has ended the nearest around it that has not.</summary>
    internal MdcUnit? Live
    {
        get
        {
            var unit = this;
            while (unit is { _hasEnded: true })
            {
                unit = unit.Parent;
            }

            return unit;
        }
    }

    /// <summary>Ends the unit. Its enrichments are gone from every flow, also from those that outlive it.</summary>
    public void Dispose()
    {
        MdcScope scope;
        lock (_lock)
        {
            _hasEnded = true;
            Replace([]);

            // It holds the flow from before the unit, which work that outlives the unit must not keep alive.
            scope = _scope;
            _scope = default;
        }

        Features.End(this);
        Awaiter = null;
        scope.Dispose();
    }

    /// <summary>
    /// Opens a unit with services of its own, as an outermost one has, whose flows fall back to the current one.
    /// </summary>
    internal static MdcUnit BeginOwnWithin()
    {
        var opener = Flow.Top?.Unit?.Live?.Root;
        return new(isNested: true, isRoot: true) { Opener = opener };
    }

    /// <summary>Whether this outermost unit is the given one, or was opened in the course of its work.</summary>
    internal bool IsWithin(MdcUnit root)
    {
        var unit = this;
        while (unit is not null && unit != root)
        {
            unit = unit.Opener;
        }

        return unit is not null;
    }

    /// <summary>Sets, or with null removes, an enrichment. Fails if the unit has ended.</summary>
    internal bool TryEnrich(string key, object? value, Frame top)
    {
        var entry = value is null ? default : ContextEntry.Of(key, value);
        lock (_lock)
        {
            if (_hasEnded)
            {
                return false;
            }

            var old = _enrichments;
            int at = old.Length - 1;
            while (at >= 0 && old[at].Key != key)
            {
                at--;
            }

            if (at >= 0)
            {
                Replace(value is null
                    ? [.. old.AsSpan(0, at), .. old.AsSpan(at + 1)]
                    : [.. old.AsSpan(0, at), entry with { Order = old[at].Order }, .. old.AsSpan(at + 1)]);
            }
            else if (value is not null)
            {
                Clock = Math.Max(Clock, top.Clock) + 1;
                Replace([.. old, entry with { Order = Clock }]);
            }

            return true;
        }
    }

    /// <summary>Takes and caches the context as seen from a frame. Fails if the unit has ended.</summary>
    internal LogContext? TrySnapshot(Frame top)
    {
        lock (_lock)
        {
            if (_hasEnded)
            {
                return null;
            }

            if (_othersWithSnapshots?.Count == MaxSnapshots)
            {
                Replace(_enrichments);
            }

            if (_firstWithSnapshot is null)
            {
                _firstWithSnapshot = top;
            }
            else
            {
                (_othersWithSnapshots ??= []).Add(top);
            }

            return top.Snapshot = new LogContext(Flow.Merge(top, this, _enrichments), top);
        }
    }

    // Where each round begins inside the one before, the units around one would otherwise grow without end.
    private void ForgetEndedUnits()
    {
        for (var unit = this; unit is not null; unit = unit.Parent ?? unit.Opener)
        {
            while (unit.Parent is { _hasEnded: true, Parent._hasEnded: true } parent)
            {
                unit.Parent = parent.Parent;
            }

            while (unit.Opener is { _hasEnded: true, Opener._hasEnded: true } opener)
            {
                unit.Opener = opener.Opener;
            }
        }
    }

    [MemberNotNull(nameof(_enrichments))]
    private void Inherit(Frame? top, MdcUnit? outer, ContextEntry[]? enrichments)
    {
        _enrichments = top is null ? [] : Flow.Merge(top, outer, enrichments ?? [], withPushes: false);
        if (top?.Unit is { } around)
        {
            Features.Inherit(around.Features);
        }
    }

    // Clearing the caches here keeps reads free of any check, and lets the values be collected while a timer holds a frame.
    private void Replace(ContextEntry[] enrichments)
    {
        _enrichments = enrichments;
        _firstWithSnapshot?.Snapshot = null;
        _firstWithSnapshot = null;
        _othersWithSnapshots?.ForEach(static frame => frame.Snapshot = null);
        _othersWithSnapshots?.Clear();
    }
}
