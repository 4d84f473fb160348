using System.Globalization;

namespace Springwood.Components;

/// <summary>
/// Stands for an open generic class in a descriptor, which can have no factory. When the container closes it, the one constructor
/// that it finds calls ours.
/// </summary>
/// <param name="real">The class.</param>
/// <param name="isKeyed">Whether the container is to pass the service key.</param>
/// <param name="close">Gives the factory of a closed class.</param>
[UnconditionalSuppressMessage("Trimming", "IL2067", Justification = "No member of the class is read through this type.")]
internal sealed class HookedType(Type real, bool isKeyed, Func<Type, Func<IServiceProvider, object?, object?>> close)
    : TypeDelegator(real)
{
    private readonly HashSet<Type> _closedAlready = [];

    public override bool IsGenericType => true;

    public override bool IsGenericTypeDefinition => typeImpl.IsGenericTypeDefinition;

    public override Type[] GetGenericArguments() => typeImpl.GetGenericArguments();

    [RequiresDynamicCode("The container calls it only where that is safe.")]
    [RequiresUnreferencedCode("The container calls it only where that is safe.")]
    public override Type MakeGenericType(params Type[] typeArguments)
    {
        var closed = typeImpl.MakeGenericType(typeArguments);

        // The container leaves a class out of a list if it cannot be closed, and so lists this one only once.
        return _closedAlready.Contains(closed)
            ? throw new ArgumentException($"{closed} has a descriptor of its own.", nameof(typeArguments))
            : new HookedType(closed, isKeyed, close);
    }

    /// <summary>Gives the factory of one closed class to a descriptor of its own. This type no longer stands for that.</summary>
    public Func<IServiceProvider, object?, object> HandOver(Type closed)
    {
        _closedAlready.Add(closed);
        Func<IServiceProvider, object?, object?>? make = null;
        return (scope, key) => (make ??= close(closed))(scope, key)!;
    }

    [DynamicallyAccessedMembers(
        DynamicallyAccessedMemberTypes.PublicConstructors | DynamicallyAccessedMemberTypes.NonPublicConstructors)]
    public override ConstructorInfo[] GetConstructors(BindingFlags bindingAttr) =>
        [new Constructor(typeImpl, isKeyed, close(typeImpl))];

    private sealed class Constructor(Type owner, bool isKeyed, Func<IServiceProvider, object?, object?> make) : ConstructorInfo
    {
        public override MethodAttributes Attributes => MethodAttributes.Public;

        public override RuntimeMethodHandle MethodHandle => throw new NotSupportedException();

        public override Type DeclaringType => owner;

        public override Type ReflectedType => owner;

        public override string Name => ConstructorName;

        public override ParameterInfo[] GetParameters() =>
            typeof(Signature).GetConstructors()[0].GetParameters()[..(isKeyed ? 2 : 1)];

        public override object Invoke(BindingFlags invokeAttr, Binder? binder, object?[]? parameters, CultureInfo? culture) =>
            make((IServiceProvider)parameters![0]!, isKeyed ? parameters[1] : null)!;

        public override object Invoke(
            object? obj, BindingFlags invokeAttr, Binder? binder, object?[]? parameters, CultureInfo? culture) =>
                throw new NotSupportedException();

        public override MethodImplAttributes GetMethodImplementationFlags() => default;

        public override object[] GetCustomAttributes(bool inherit) => [];

        public override object[] GetCustomAttributes(Type attributeType, bool inherit) => [];

        public override bool IsDefined(Type attributeType, bool inherit) => false;
    }

    private sealed record Signature(IServiceProvider Scope, [ServiceKey] object Key);
}
