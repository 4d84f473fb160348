using System.Diagnostics;
using Microsoft.EntityFrameworkCore.Diagnostics;

namespace Springwood.EntityFrameworkCore;

/// <summary>
/// Learns which contexts an attempt of a retried call uses. EF Core has no interceptor for tracking, and a pool resets a
/// context's own events. It asks before it makes each diagnostic event, so none is made outside an attempt.
/// </summary>
internal sealed class TrackingListener : IObserver<DiagnosticListener>, IObserver<KeyValuePair<string, object?>>
{
    private static readonly string? StartedTracking = CoreEventId.StartedTracking.Name;
    private static readonly string? StateChanged = CoreEventId.StateChanged.Name;

    private static int s_hasStarted;

    public static void Start()
    {
        if (Interlocked.Exchange(ref s_hasStarted, 1) == 0)
        {
            DiagnosticListener.AllListeners.Subscribe(new TrackingListener());
        }
    }

    public void OnNext(DiagnosticListener value)
    {
        if (value.Name == DbLoggerCategory.Name)
        {
            value.Subscribe(this, IsWanted);
        }
    }

    public void OnNext(KeyValuePair<string, object?> value)
    {
        // An event that another listener wants reaches this one too.
        if (!IsWanted(value.Key) || value.Value is not EntityEntryEventData { EntityEntry: var entry })
        {
            return;
        }

        foreach (var changes in UnsavedChangesWatch.RecordsOf(entry.Context.ContextId, () => new AttemptChanges(entry.Context)))
        {
            if (value.Key == StartedTracking)
            {
                changes.NoteTracked(entry.Entity);
            }
        }
    }

    public void OnCompleted()
    {
    }

    public void OnError(Exception error)
    {
    }

    private static bool IsWanted(string name) =>
        (name == StartedTracking || name == StateChanged) && UnsavedChangesWatch.IsWatching;
}
