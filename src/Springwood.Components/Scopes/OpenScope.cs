namespace Springwood.Components;

/// <summary>
/// One session, tenant or the like. Its objects live in a scope of the container, which makes each once and destroys them in
/// reverse. The lock of <see cref="ComponentScopes"/> guards it.
/// </summary>
internal sealed class OpenScope(ScopeKind kind, string id, AsyncServiceScope home)
{
    public ScopeKind Kind => kind;

    public string Id => id;

    public AsyncServiceScope Home => home;

    /// <summary>The requests, jobs and messages that have taken something from it, and have not ended.</summary>
    public HashSet<object> Users { get; } = new(ReferenceEqualityComparer.Instance);

    public long LastUsed { get; set; }

    public bool HasEnded { get; set; }
}
