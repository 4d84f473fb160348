using System.Diagnostics;

namespace Springwood.Components;

/// <summary>
/// A delivery for later, with the context and the trace of now. Nothing else of the flow goes along, so it joins no transaction.
/// </summary>
internal sealed class QueuedEvent(Func<CancellationToken, Task> deliver) : IServiceProvider
{
    private readonly LogContext _context = Mdc.Current;
    private readonly string? _trace = Activity.Current?.Id;

    object? IServiceProvider.GetService(Type serviceType) => null;

    /// <summary>A failure goes to the log if one is given, and else to the caller.</summary>
    public async Task DeliverAsync(CancellationToken cancellation, ILogger? log = null)
    {
        using var activity = _trace is null || Activity.Current is not null
            ? null
            : new Activity("Springwood.Event").SetParentId(_trace).Start();

        // An outermost unit, for where it runs at once and not from the queue.
        using var unit = Mdc.Begin(this);
        RestoreContext();
        try
        {
            await deliver(cancellation).ConfigureAwait(false);
        }
        catch (Exception exception) when (log is not null)
        {
            // The queue reports its own cancellation.
            if (!cancellation.IsCancellationRequested)
            {
                log.ErrorWithId(exception, $"A queued event was not delivered");
            }
        }
    }

    // As enrichments, so that a subscriber can still set the same keys. The values are those that were given, and not their
    // masks: code reads a secret as the publisher did, and the log masks it anew.
    private void RestoreContext()
    {
        foreach (var entry in _context.Entries)
        {
            Mdc.Enrich(entry.Key, entry.Value);
        }
    }
}
