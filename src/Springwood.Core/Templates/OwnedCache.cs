namespace Springwood.Events;

/// <summary>
/// A few values derived from an immutable object, each under the layout that made it. A race only loses a value, which is then
/// made again. The oldest go, so the layouts of earlier configurations are not kept.
/// </summary>
internal struct OwnedCache
{
    private const int Capacity = 16;

    private Node? _first;

    public readonly T? Find<T>(object owner)
        where T : class
    {
        for (var node = _first; node is not null; node = node.Next)
        {
            if (ReferenceEquals(node.Owner, owner))
            {
                return (T)node.Value;
            }
        }

        return null;
    }

    public T Add<T>(object owner, T value)
        where T : class
    {
        var first = _first;
        _first = first is null or { Count: >= Capacity } ? new(owner, value, null, 1) : new(owner, value, first, first.Count + 1);
        return value;
    }

    private sealed record Node(object Owner, object Value, Node? Next, int Count);
}
