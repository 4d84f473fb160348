using System.Collections.Concurrent;

namespace Springwood.Components;

/// <summary>The singletons that a container has made through Springwood, oldest first.</summary>
internal sealed class Singletons
{
    private readonly ConcurrentStack<Instance> _newestFirst = new();
    private readonly ConcurrentDictionary<object, Instance> _byObject = new(ReferenceEqualityComparer.Instance);

    public void Add(Instance instance)
    {
        _newestFirst.Push(instance);
        foreach (object each in instance.Lifecycle is null ? [] : instance.Objects)
        {
            _byObject.TryAdd(each, instance);
        }
    }

    /// <summary>The one that a factory has merely passed on.</summary>
    public Instance? Holding(object product) => _byObject.GetValueOrDefault(product);

    /// <summary>After a failed start. The host's own services stay, since it has yet to report the failure.</summary>
    public async Task DestroyDeclaredAsync()
    {
        foreach (var instance in _newestFirst.Where(instance => instance.Binding.Plan.IsDeclared))
        {
            await instance.DisposeAsync().ConfigureAwait(false);
        }
    }
}
