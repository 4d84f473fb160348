namespace Springwood.EntityFrameworkCore;

/// <summary>
/// The changes of a save that came after its transaction had ended. The context still holds them, and the next save would write
/// them. They cannot be told from the caller's own, so they are neither dropped nor let through.
/// </summary>
internal sealed class RefusedChanges(DbContext context)
{
    private readonly HashSet<object> _entities = new(Changed(context), ReferenceEqualityComparer.Instance);

    public void ThrowIfStillThere()
    {
        if (Changed(context).Any(_entities.Contains))
        {
            throw new InvalidOperationException(
                $"{context.GetType().Name} still holds changes of work that went on after its transaction had ended. Await that "
                + "work before the transaction ends, or call ChangeTracker.Clear() before you save again.");
        }
    }

    public static IEnumerable<object> Changed(DbContext context) =>
        context.ChangeTracker.Entries().Where(entry => entry.State != EntityState.Unchanged).Select(entry => entry.Entity);
}
