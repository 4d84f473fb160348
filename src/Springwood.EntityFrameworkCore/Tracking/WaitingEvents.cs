using Microsoft.EntityFrameworkCore.ChangeTracking;

namespace Springwood.EntityFrameworkCore;

/// <summary>
/// The domain events on a context's entities before a save, whose interceptors take them off. If what their handlers did is lost
/// while the entities keep their changes, they have to go back on, or a later save would write the changes without them.
/// </summary>
internal sealed class WaitingEvents
{
    private readonly DbContext _context;
    private readonly TrackerSnapshot _before;
    private UnmappedList[] _lists;
    private EntityEntry[] _rowsOfHandlers = [];

    private WaitingEvents(DbContext context, UnmappedList[] lists)
    {
        _context = context;
        _before = new(context);
        _lists = lists;
    }

    /// <summary>Null if there are none.</summary>
    public static WaitingEvents? Find(DbContext context)
    {
        UnmappedList[] lists = UnmappedList.AreIn(context.Model)
            ? [.. context.ChangeTracker.Entries().SelectMany(UnmappedList.Of).Where(list => !list.WasEmpty)]
            : [];
        return lists.Length > 0 ? new(context, lists) : null;
    }

    /// <summary>Forgets the lists that the interceptors have left alone, and returns whether any remain.</summary>
    public bool KeepTaken()
    {
        _lists = Array.FindAll(_lists, list => list.HasLostItems);
        try
        {
            _rowsOfHandlers =
                [.. _context.ChangeTracker.Entries().Where(row => row.State == EntityState.Added && !_before.Has(row.Entity))];
        }
        catch (InvalidOperationException)
        {
            // A handler has left a change that EF Core refuses. The save fails of that, and must still be ended.
        }

        return _lists.Length > 0;
    }

    /// <summary>Goes back to before the interceptors, since the handlers will add their rows again.</summary>
    public void UndoSave()
    {
        try
        {
            _before.Restore();
        }
        catch (InvalidOperationException)
        {
            // The context holds a change that EF Core refuses, so it saves nothing more until it is cleared.
        }

        _context.ChangeTracker.StateChanged += DropIfReloaded;
    }

    /// <summary>After a rollback, an entity that has left the context keeps its changed properties, and so its events.</summary>
    public void ReturnToDetached()
    {
        foreach (var list in _lists.Where(list => _context.Entry(list.Entity).State == EntityState.Detached))
        {
            list.PutBack();
        }
    }

    /// <summary>After EF Core's own rollback, the context takes an entity for saved, until that is added again.</summary>
    public void ReturnOnceAdded()
    {
        // Their keys are free again, for the rows of the next dispatch.
        foreach (var row in _rowsOfHandlers.Where(row => row.State != EntityState.Detached))
        {
            row.State = EntityState.Detached;
        }

        _context.ChangeTracker.StateChanged += PutBackIfAdded;
    }

    /// <summary>Called as the next save starts.</summary>
    public void StopWatching()
    {
        _context.ChangeTracker.StateChanged -= DropIfReloaded;
        _context.ChangeTracker.StateChanged -= PutBackIfAdded;
    }

    private void DropIfReloaded(object? sender, EntityStateChangedEventArgs change)
    {
        foreach (var list in ListsOf(change, EntityState.Unchanged))
        {
            list.TakeAway();
        }
    }

    private void PutBackIfAdded(object? sender, EntityStateChangedEventArgs change)
    {
        foreach (var list in ListsOf(change, EntityState.Added))
        {
            list.PutBack();
        }
    }

    private IEnumerable<UnmappedList> ListsOf(EntityStateChangedEventArgs change, EntityState state) =>
        change.NewState == state ? _lists.Where(list => list.Entity == change.Entry.Entity) : [];
}
