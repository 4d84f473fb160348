namespace Springwood.Components;

/// <summary>The sessions and the like that one request, job or message uses. They are not destroyed before it ends.</summary>
internal sealed class ScopeUse(ComponentScopes scopes) : IDisposable, IAsyncDisposable
{
    public List<OpenScope> Used { get; } = [];

    public void Dispose() => scopes.ReleaseAsync(this).GetAwaiter().GetResult();

    public ValueTask DisposeAsync() => new(scopes.ReleaseAsync(this));
}
