namespace Springwood.EntityFrameworkCore;

/// <summary>
/// A save that failed after its interceptors had both written and published. Those effects stay in the transaction, which may
/// therefore commit only once the same entities have been saved.
/// </summary>
internal sealed class FailedSave(DbContext context)
{
    private readonly HashSet<object> _entities = new(RefusedChanges.Changed(context), ReferenceEqualityComparer.Instance);

    public bool IsRepeatedBy(DbContext saving) => saving == context && _entities.IsSubsetOf(RefusedChanges.Changed(context));
}
