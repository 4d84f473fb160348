namespace Springwood.Components;

/// <summary>
/// What the container keeps in place of an instance. So the container still locks, checks scopes, and disposes everything in the
/// reverse order of making.
/// </summary>
internal abstract class Slot : IDisposable, IAsyncDisposable
{
    private object? _content;

    public static ServiceDescriptor[] Descriptors() =>
    [
        ServiceDescriptor.KeyedSingleton(
            KeyedService.AnyKey, (root, key) => new SingletonSlot(((Binding)key!).Context) { _content = Fill(key, root) }),
        ServiceDescriptor.KeyedScoped(KeyedService.AnyKey, (scope, key) => new ScopedSlot { _content = Fill(key, scope) }),
        ServiceDescriptor.Transient(_ => new TransientSlot()),
        ServiceDescriptor.Scoped(scope => new ScopeUse(scope.GetRequiredService<ComponentContext>().Scopes)),
    ];

    public static Instance Singleton(IServiceProvider scope, Binding binding) =>
        (Instance)scope.GetRequiredKeyedService<SingletonSlot>(binding)._content!;

    public static Instance Scoped(IServiceProvider scope, Binding binding)
    {
        try
        {
            return (Instance)scope.GetRequiredKeyedService<ScopedSlot>(binding)._content!;
        }
        catch (InvalidOperationException refusal) when (refusal.Message.Contains(nameof(ScopedSlot), StringComparison.Ordinal))
        {
            throw new InvalidOperationException(
                $"Cannot resolve scoped service '{binding.Label}' from root provider.{Step.Trail()}");
        }
    }

    /// <summary>Has a scope dispose something, before all that the scope has made so far.</summary>
    public static T Keep<T>(IServiceProvider scope, T content)
        where T : IDisposable, IAsyncDisposable
    {
        scope.GetRequiredService<TransientSlot>()._content = content;
        return content;
    }

    /// <summary>Has the post-processors stop, and the sessions end, before anything that they may be using is disposed.</summary>
    public static void StopFirst(ComponentContext context) => Keep(context.Root, new SingletonSlot(context));

    public virtual void Dispose() => (_content as IDisposable)?.Dispose();

    public virtual ValueTask DisposeAsync() => (_content as IAsyncDisposable)?.DisposeAsync() ?? default;

    private static Instance Fill(object? binding, IServiceProvider scope) => ((Binding)binding!).Fill(scope);

    private sealed class ScopedSlot : Slot;

    private sealed class TransientSlot : Slot;

    private sealed class SingletonSlot(ComponentContext context) : Slot
    {
        public override void Dispose()
        {
            context.Startup.StopAsync(CancellationToken.None).GetAwaiter().GetResult();
            context.Scopes.EndAllAsync().GetAwaiter().GetResult();
            base.Dispose();
        }

        public override async ValueTask DisposeAsync()
        {
            await context.Startup.StopAsync(CancellationToken.None).ConfigureAwait(false);
            await context.Scopes.EndAllAsync().ConfigureAwait(false);
            await base.DisposeAsync().ConfigureAwait(false);
        }
    }
}
