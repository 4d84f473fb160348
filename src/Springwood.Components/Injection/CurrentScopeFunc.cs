using Springwood.Context;

namespace Springwood.Components;

/// <summary>
/// Makes the <c>Func&lt;T&gt;</c> of an injection point. Where its holder outlives requests and <c>T</c> does not, each call
/// takes <c>T</c> from the scope of the current request, job or message.
/// </summary>
internal sealed class CurrentScopeFunc(IDependencySource container, BoundComponent? owner, Dependency inner, TypedValues values)
{
    private bool? _needsScope;

    // It is asked at the first call, since the dependencies of others are not all planned before that.
    private bool NeedsScope => _needsScope ??= inner.Targets.Any(container.NeedsScope);

    public Dependency AsDependency() => inner with { Get = Make, IsDeferred = true, FollowsScope = true };

    private object Make(IServiceProvider scope) => values.Func(OutlivesRequests(scope) ? GetCurrent : inner.Get, scope);

    private bool OutlivesRequests(IServiceProvider scope)
    {
        if (owner?.Plan.IsLongLived == true || container.IsLongLived(scope))
        {
            return true;
        }

        // The provider that an application holds only stands for the root.
        return owner is null || owner.Plan.IsMadeByHand
            ? scope.GetService<IServiceProvider>() == container.Root
            : scope == container.Root && Step.IsForLongLived();
    }

    private object? GetCurrent(IServiceProvider own)
    {
        if (!NeedsScope)
        {
            return inner.Get(own);
        }

        // An event's unit only stands for its scope.
        var scope = UnitServices.Current?.Provider.GetService<IServiceProvider>();
        if (scope is not null && container.IsOwnScope(scope))
        {
            return inner.Get(scope);
        }

        // A scope of the application's own has its own way to tell the current one. What Inject has filled is its maker's affair.
        if (owner is null || inner.Targets.All(target => target.Definition.Scope is not null))
        {
            return inner.Get(container.Root);
        }

        throw new InvalidOperationException(
            $"The Func of {inner.Point} gives the scoped {inner.Targets[0].Label} of the current request, job or message, but it "
            + "was called outside any of this container's. Open a scope, and put 'using (Mdc.Begin(scope.ServiceProvider))' "
            + "around the call.");
    }
}
