using System.Collections.Concurrent;

namespace Springwood.Components;

/// <summary>The child containers that are still alive. They are disposed as their parent stops.</summary>
internal sealed class Children(ComponentContext parent)
{
    private readonly ConcurrentDictionary<ServiceProvider, bool> _alive = new();
    private int _hasGuard;

    public void Add(ServiceProvider child)
    {
        _alive[child] = true;
        Slot.Keep(child, new OnDisposal(() => _alive.TryRemove(child, out _)));
        if (Interlocked.Exchange(ref _hasGuard, 1) == 0)
        {
            // A parent without components has no slot yet that would stop it.
            parent.Root.GetRequiredService<ChildGuard>();
        }
    }

    public async Task DisposeAllAsync()
    {
        foreach (var child in _alive.Keys)
        {
            await child.DisposeAsync().ConfigureAwait(false);
        }
    }

    private sealed class OnDisposal(Action forget) : IDisposable, IAsyncDisposable
    {
        public void Dispose() => forget();

        public ValueTask DisposeAsync()
        {
            forget();
            return default;
        }
    }
}

/// <summary>Disposes a container's children with it.</summary>
internal sealed class ChildGuard(Children children) : IDisposable, IAsyncDisposable
{
    public void Dispose() => children.DisposeAllAsync().GetAwaiter().GetResult();

    public ValueTask DisposeAsync() => new(children.DisposeAllAsync());
}
