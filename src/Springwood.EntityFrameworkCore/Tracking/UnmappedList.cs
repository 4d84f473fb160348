using System.Collections;
using System.Collections.Concurrent;
using System.Collections.Immutable;
using System.Reflection;
using System.Runtime.CompilerServices;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Metadata;

namespace Springwood.EntityFrameworkCore;

/// <summary>
/// What a collection of an entity held at some moment, where the model does not know that collection. Domain events wait in one,
/// and belong to the entity's changes as much as its properties do.
/// </summary>
internal sealed class UnmappedList
{
    private const BindingFlags OwnFields =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    private static readonly ConditionalWeakTable<IEntityType, ListField[]> FieldsOfType = [];
    private static readonly ConditionalWeakTable<IModel, StrongBox<bool>> Models = [];

    private readonly ListField _field;
    private readonly object? _collection;
    private readonly object[] _items;

    private UnmappedList(object entity, ListField field)
    {
        Entity = entity;
        _field = field;
        _collection = field.Info.GetValue(entity);
        _items = Now;
    }

    public object Entity { get; }

    public bool WasEmpty => _items.Length == 0;

    public bool HasLostItems => _items.Except(Now, ReferenceEqualityComparer.Instance).Any();

    private object[] Now => _field.Info.GetValue(Entity) is IEnumerable items ? [.. items.Cast<object>()] : [];

    public static bool AreIn(IModel model) =>
        Models.GetValue(model, static model => new(model.GetEntityTypes().Any(type => FieldsOf(type).Length > 0))).Value;

    public static UnmappedList[] Of(EntityEntry entry) =>
        Array.ConvertAll(FieldsOf(entry.Metadata), field => new UnmappedList(entry.Entity, field));

    public void Restore()
    {
        if (!Now.SequenceEqual(_items, ReferenceEqualityComparer.Instance))
        {
            Set(_items);
        }
    }

    /// <summary>Puts its items back, ahead of those that have come since.</summary>
    public void PutBack() => Set([.. _items, .. Now.Except(_items, ReferenceEqualityComparer.Instance)!]);

    public void TakeAway()
    {
        object[] rest = [.. Now.Except(_items, ReferenceEqualityComparer.Instance)!];
        if (rest.Length != Now.Length)
        {
            Set(rest);
        }
    }

    private static ListField[] FieldsOf(IEntityType type) => FieldsOfType.GetValue(type, FindFields);

    private static ListField[] FindFields(IEntityType entityType)
    {
        var mapped = entityType.GetMembers()
            .Select(member => (member.FieldInfo?.DeclaringType, member.FieldInfo?.Name)).ToHashSet();
        List<ListField> found = [];
        for (var type = entityType.ClrType; type is not null && !entityType.IsPropertyBag; type = type.BaseType)
        {
            foreach (var field in type.GetFields(OwnFields))
            {
                if (field.FieldType is { IsClass: true } or { IsInterface: true }
                    && field.FieldType.GenericTypeArguments is [{ IsValueType: false } item]
                    && item != typeof(string)
                    && field.FieldType.IsAssignableTo(typeof(IEnumerable))
                    && !mapped.Contains((field.DeclaringType, field.Name)))
                {
                    var fill = typeof(UnmappedList).GetMethod(nameof(Fill), BindingFlags.Static | BindingFlags.NonPublic)!;
                    found.Add(new(field, fill.MakeGenericMethod(item).CreateDelegate<Func<object?, object[], object?>>()));
                }
            }
        }

        return [.. found];
    }

    /// <summary>
    /// Returns the collection for the field. One of another kind that cannot be changed has the items that it had.
    /// </summary>
    private static object? Fill<T>(object? collection, object[] items)
    {
        switch (collection)
        {
            case ImmutableList<T>:
                return ImmutableList.CreateRange(items.Cast<T>());
            case Stack<T> stack:
                items = [.. Enumerable.Reverse(items)];
                Refill(stack.Clear, stack.Push);
                break;
            case ICollection<T> { IsReadOnly: false } list:
                Refill(list.Clear, list.Add);
                break;
            case Queue<T> queue:
                Refill(queue.Clear, queue.Enqueue);
                break;
            case ConcurrentQueue<T> queue:
                Refill(queue.Clear, queue.Enqueue);
                break;
            case ConcurrentBag<T> bag:
                Refill(bag.Clear, bag.Add);
                break;
        }

        return collection;

        void Refill(Action clear, Action<T> add)
        {
            clear();
            foreach (var item in items.Cast<T>())
            {
                add(item);
            }
        }
    }

    // An entity may hand its collection over, and make a new one or none.
    private void Set(object[] items) => _field.Info.SetValue(Entity, _field.Fill(_collection, items));

    private sealed record ListField(FieldInfo Info, Func<object?, object[], object?> Fill);
}
