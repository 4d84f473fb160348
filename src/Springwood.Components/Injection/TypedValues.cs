namespace Springwood.Components;

/// <summary>Makes the lists, dictionaries, lazy values and functions of one class or interface.</summary>
internal abstract class TypedValues
{
    private static readonly Type[] OfOne =
    [
        typeof(IEnumerable<>), typeof(IReadOnlyCollection<>), typeof(IReadOnlyList<>), typeof(ICollection<>), typeof(IList<>),
        typeof(List<>), typeof(Lazy<>), typeof(Func<>),
    ];

    private static readonly Type[] ByName = [typeof(IReadOnlyDictionary<,>), typeof(IDictionary<,>), typeof(Dictionary<,>)];

    /// <summary>The service that a type holds, if it is a list, a dictionary, a lazy value or a function.</summary>
    public static Type? ItemOf(Type type)
    {
        var item = type.IsSZArray ? type.GetElementType() : type.GenericTypeArguments switch
        {
            [var only] when OfOne.Contains(type.GetGenericTypeDefinition()) => only,
            [var key, var value] when key == typeof(string) && ByName.Contains(type.GetGenericTypeDefinition()) => value,
            _ => null,
        };
        return item is { IsValueType: false } && (item != typeof(string) || type == typeof(IEnumerable<string>)) ? item : null;
    }

    [UnconditionalSuppressMessage("AOT", "IL3050", Justification = Trimming.SharedCode)]
    public static TypedValues Of(Type item) => (TypedValues)Activator.CreateInstance(typeof(Typed<>).MakeGenericType(item))!;

    public abstract Type Enumerable { get; }

    public abstract object Lazy(Func<IServiceProvider, object?> get, IServiceProvider scope);

    public abstract object Func(Func<IServiceProvider, object?> get, IServiceProvider scope);

    /// <summary>A factory that names the item as its result, which is how <c>TryAddEnumerable</c> knows a class.</summary>
    public abstract Func<IServiceProvider, object> Declare(Func<IServiceProvider, object> factory);

    public abstract object Collect(IEnumerable<object?> items, bool isList);

    public abstract object Dictionary(IEnumerable<(string Name, object? Value)> items);

    public abstract IEnumerable<object?> All(IServiceProvider scope, object? key);

    /// <summary>The result of a <c>Task</c> or <c>ValueTask</c> of the item.</summary>
    public abstract Task<object?> ResultAsync(object task);

    private sealed class Typed<T> : TypedValues
        where T : class
    {
        public override Type Enumerable => typeof(IEnumerable<T>);

        [UnconditionalSuppressMessage("Trimming", "IL2091", Justification = "With a factory, Lazy calls no constructor.")]
        public override object Lazy(Func<IServiceProvider, object?> get, IServiceProvider scope)
        {
            // Lazy's own lock would keep a failure for good, where the container tries again.
            object? made = null;
            object? gate = null;
            bool isMade = false;
            return new Lazy<T?>(
                () => (T?)LazyInitializer.EnsureInitialized(ref made, ref isMade, ref gate, () => get(scope)),
                LazyThreadSafetyMode.PublicationOnly);
        }

        public override object Func(Func<IServiceProvider, object?> get, IServiceProvider scope) =>
            new Func<T?>(() => (T?)get(scope));

        // The result may be a wrapper of another class. Each caller holds the delegate as one that returns an object.
        public override Func<IServiceProvider, object> Declare(Func<IServiceProvider, object> factory) =>
            new Func<IServiceProvider, T>(scope => System.Runtime.CompilerServices.Unsafe.As<T>(factory(scope)));

        public override object Collect(IEnumerable<object?> items, bool isList) =>
            isList ? items.Cast<T>().ToList() : items.Cast<T>().ToArray();

        public override object Dictionary(IEnumerable<(string Name, object? Value)> items) =>
            items.ToDictionary(item => item.Name, item => (T?)item.Value, StringComparer.OrdinalIgnoreCase);

        public override IEnumerable<object?> All(IServiceProvider scope, object? key) =>
            key is null ? scope.GetServices<T>() : scope.GetKeyedServices<T>(key);

        public override async Task<object?> ResultAsync(object task) =>
            await (task as Task<T> ?? ((ValueTask<T>)task).AsTask()).ConfigureAwait(false);
    }
}
