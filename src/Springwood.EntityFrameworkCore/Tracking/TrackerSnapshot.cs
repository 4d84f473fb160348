using Microsoft.EntityFrameworkCore.ChangeTracking;

namespace Springwood.EntityFrameworkCore;

/// <summary>
/// What a context tracked when a transaction began. A rollback goes back to it, or a later save or a retry would write the half
/// of the work that the context still remembers.
/// </summary>
internal sealed class TrackerSnapshot(DbContext context)
{
    private readonly Dictionary<object, TrackedEntity> _entries = context.ChangeTracker.Entries()
        .ToDictionary(entry => entry.Entity, entry => new TrackedEntity(entry), ReferenceEqualityComparer.Instance);

    public bool HadChanges => _entries.Values.Any(tracked => tracked.WasChanged);

    public bool Has(object entity) => _entries.ContainsKey(entity);

    /// <summary>Takes over what an inner transaction has committed, which a rollback of this one does not undo.</summary>
    public void KeepChangesSince(TrackerSnapshot inner)
    {
        foreach (var (entity, before) in inner._entries)
        {
            if (before.Entry.State == EntityState.Detached)
            {
                _entries.Remove(entity);
            }
            else
            {
                _entries.GetValueOrDefault(entity)?.KeepChangesSince(before);
            }
        }
    }

    public void Restore()
    {
        if (_entries.Count == 0)
        {
            context.ChangeTracker.Clear();
            return;
        }

        var now = context.ChangeTracker.Entries().ToDictionary(entry => entry.Entity, ReferenceEqualityComparer.Instance);
        List<EntityEntry> newer = [.. now.Values.Where(entry => !_entries.ContainsKey(entry.Entity))];

        // Detaching an added entity also takes it out of its parents' collections, where it would be found and added again.
        foreach (var entry in newer)
        {
            entry.State = EntityState.Added;
        }

        foreach (var entry in newer)
        {
            entry.State = EntityState.Detached;
        }

        foreach (var (entity, tracked) in _entries)
        {
            tracked.Entry = now.GetValueOrDefault(entity) ?? tracked.Entry;
        }

        List<TrackedEntity> older = [.. _entries.Values];
        foreach (var tracked in older)
        {
            tracked.RestoreValues();
        }

        foreach (var tracked in older)
        {
            tracked.RestoreLinks();
        }

        // The context takes the restored links for changes, unless it sees them before the states are set for good.
        context.ChangeTracker.DetectChanges();
        foreach (var tracked in older)
        {
            tracked.RestoreValues();
            tracked.RestoreLists();
        }
    }
}
