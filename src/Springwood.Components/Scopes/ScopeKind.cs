namespace Springwood.Components;

/// <summary>One call of <c>AddComponentScope</c>.</summary>
internal sealed record ScopeKind(string Name, Func<IServiceProvider, string?> CurrentId, TimeSpan? IdleTimeout, int MaxCount);
