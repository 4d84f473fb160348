using System.Runtime.CompilerServices;

namespace Springwood.Context;

/// <summary>The chain of frames of the current asynchronous flow.</summary>
internal static class Flow
{
    // Of object, since a typed one casts through a helper on each read.
    private static readonly AsyncLocal<object?> Local = Create();

    public static Frame? Top => Unsafe.As<Frame>(Local.Value);

    /// <summary>The frame on which to push another.</summary>
    public static Frame? Base
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            var top = Top;
            return top is { IsDueForCompaction: true } ? Compaction.Of(top) : top;
        }
    }

    public static LogContext Context => Top is { } top ? top.Snapshot ?? Snapshot(top) : LogContext.Empty;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static MdcScope Push(Frame frame)
    {
        var before = ExecutionContext.Capture();
        Local.Value = frame;
        return new MdcScope(frame, before, ExecutionContext.Capture());
    }

    /// <summary>Pushes a frame for a caller that goes back to its execution context by itself.</summary>
    public static void Enter(Frame frame) => Local.Value = frame;

    /// <summary>Takes a frame out of this flow wherever it stands, and does nothing if it is gone.</summary>
    public static void Remove(Frame frame)
    {
        var top = Top;
        Local.Value = top is not null && top.Is(frame) ? top.Parent : Without(top, frame.Is);
    }

    /// <summary>Sets, or with null removes, an enrichment of the flow itself.</summary>
    public static void Enrich(string key, object? value)
    {
        var top = Top;
        long order = Frame.NextOrder(top);
        var rest = Without(top, frame =>
        {
            bool isSameKey = frame is FlowEnrichmentFrame && frame[0].Key == key;
            order = isSameKey ? frame[0].Order : order;
            return isSameKey;
        });
        Local.Value = value is null ? rest : new FlowEnrichmentFrame(rest, ContextEntry.Of(key, value, order));
    }

    /// <summary>
    /// Merges a chain with its unit's enrichments: the newest push wins, then the flow's enrichment, then the unit's.
    /// </summary>
    public static ContextEntry[] Merge(Frame? top, MdcUnit? unit, ContextEntry[] enrichments, bool withPushes = true)
    {
        int capacity = enrichments.Length;
        for (var frame = top; frame is not null; frame = frame.Parent)
        {
            capacity += frame.Count;
        }

        // A unit keeps its enrichments in order, and never changes the array.
        if (capacity == enrichments.Length)
        {
            return enrichments;
        }

        var merged = new ContextBuilder(capacity);
        for (var frame = top; withPushes && frame is not null; frame = frame.Parent)
        {
            for (int i = frame is FlowEnrichmentFrame ? -1 : frame.Count - 1; i >= 0; i--)
            {
                merged.Add(frame[i], wins: false);
            }
        }

        // A unit has copied the flow's enrichments from before it began.
        for (var frame = top; frame is not null && !(frame.OpensUnit && frame.Unit == unit); frame = frame.Parent)
        {
            if (frame is FlowEnrichmentFrame)
            {
                merged.Add(frame[0], wins: false);
            }
        }

        foreach (var entry in enrichments)
        {
            merged.Add(entry, wins: false);
        }

        return merged.ToOrderedArray();
    }

    private static LogContext Snapshot(Frame top)
    {
        while (top.Unit?.Live is { } unit)
        {
            if (unit.TrySnapshot(top) is { } snapshot)
            {
                return snapshot;
            }
        }

        return top.Snapshot = new LogContext(Merge(top, null, []), top);
    }

    private static Frame? Without(Frame? top, Func<Frame, bool> isUnwanted)
    {
        var above = new Stack<Frame>();
        var found = top;
        for (; found is not null && !isUnwanted(found); found = found.Parent)
        {
            above.Push(found);
        }

        return found is null ? top : above.Aggregate(found.Parent, (parent, frame) => frame.MovedOnto(parent));
    }

    private static AsyncLocal<object?> Create()
    {
        ExceptionContext.StartRecording();
        return new AsyncLocal<object?>();
    }
}
