using System.Runtime.CompilerServices;

namespace Springwood.EntityFrameworkCore;

/// <summary>
/// What one attempt of a retried call has done to a context. There is no snapshot from before the attempt, since a call that
/// does not use the context may run beside code that does. So only a context that has nothing of the caller's can be put back.
/// </summary>
internal sealed class AttemptChanges(DbContext context) : IUnsavedChanges
{
    private readonly DbContextId _lease = context.ContextId;

    // Weak, since a long batch clears its context to let its entities go.
    private readonly ConditionalWeakTable<object, object?> _own = [];

    public void NoteTracked(object entity) => _own.TryAdd(entity, null);

    public bool TryDiscard()
    {
        try
        {
            // A context that is disposed has no Database, and one from a pool may serve somebody else by now.
            if (context.Database is null || context.ContextId != _lease || !context.ChangeTracker.HasChanges())
            {
                return true;
            }

            if (!context.ChangeTracker.Entries().All(entry => _own.TryGetValue(entry.Entity, out _)))
            {
                return false;
            }

            context.ChangeTracker.Clear();
            return true;
        }
        catch (InvalidOperationException fault)
        {
            // Otherwise it has refused a change, such as one to a key, which is still there.
            return fault is ObjectDisposedException;
        }
    }
}
