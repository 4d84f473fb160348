namespace Springwood;

/// <summary>What one attempt of a call has left in a resource that holds changes in memory, as a <c>DbContext</c> does.</summary>
public interface IUnsavedChanges
{
    /// <summary>Drops them. Returns false, and drops nothing, if they cannot be told from those of the caller.</summary>
    bool TryDiscard();
}
