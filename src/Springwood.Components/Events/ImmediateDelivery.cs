namespace Springwood.Components;

/// <summary>
/// Delivers an event that its queue cannot take in the flow that enqueued it. A subscriber that enqueues its next page would
/// nest such deliveries without end, so past a depth they are left to the outermost one.
/// </summary>
internal sealed class ImmediateDelivery
{
    private const int MostDepth = 16;

    private static readonly AsyncLocal<Level?> Ambient = new();

    private readonly Queue<QueuedEvent> _left = [];
    private bool _hasEnded;

    /// <summary>The innermost one of this flow. Work that is detached from the flow takes it along, to keep the count.</summary>
    public static Level? Current
    {
        get => Ambient.Value;
        set => Ambient.Value = value;
    }

    public static bool IsTooDeep => Current is { Depth: >= MostDepth };

    public static async Task RunAsync(QueuedEvent queued, CancellationToken cancellation)
    {
        var outer = Current;
        if (IsTooDeep && outer!.Outermost.TryLeave(queued))
        {
            return;
        }

        if (outer is not null && !IsTooDeep)
        {
            Current = outer with { Depth = outer.Depth + 1 };
            await queued.DeliverAsync(cancellation).ConfigureAwait(false);
            return;
        }

        await new ImmediateDelivery().RunOutermostAsync(queued, cancellation).ConfigureAwait(false);
    }

    private async Task RunOutermostAsync(QueuedEvent first, CancellationToken cancellation)
    {
        Current = new(this, Depth: 1);
        try
        {
            for (var next = first; next is not null; next = TakeLeft())
            {
                await next.DeliverAsync(cancellation).ConfigureAwait(false);
            }
        }
        finally
        {
            if (End() is > 0 and var lost)
            {
                Loggers.Get("Springwood.Events").Error($"{lost} enqueued events are lost, since one before them failed");
            }
        }
    }

    private int End()
    {
        lock (_left)
        {
            _hasEnded = true;
            return _left.Count;
        }
    }

    private bool TryLeave(QueuedEvent queued)
    {
        lock (_left)
        {
            if (!_hasEnded)
            {
                _left.Enqueue(queued);
            }

            return !_hasEnded;
        }
    }

    private QueuedEvent? TakeLeft()
    {
        lock (_left)
        {
            _hasEnded = !_left.TryDequeue(out var next);
            return next;
        }
    }

    internal sealed record Level(ImmediateDelivery Outermost, int Depth);
}
