namespace Springwood.Generators.Aspects;

/// <summary>The reasons for which a method cannot be advised. Each goes on to the fix.</summary>
internal static class Obstacles
{
    public static bool IsOpaque(ITypeSymbol type) =>
        type.IsRefLikeType || type is ITypeParameterSymbol { AllowsRefLikeType: true };

    public static string? Of(IMethodSymbol method, IReadOnlyList<AspectUse> aspects) =>
        OfKind(method) ?? OfSignature(method)
            ?? aspects.Select(use => OfAspect(method, use) ?? LibraryObstacles.Of(method, use))
                .FirstOrDefault(reason => reason is not null);

    /// <summary>The wrapper declares these again, and the build step pairs them by name.</summary>
    public static string? OfTypeParameters(IReadOnlyList<ITypeParameterSymbol> parameters)
    {
        if (parameters.GroupBy(p => p.Name).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            return $"it has two type parameters named '{twice.Key}'. Rename one.";
        }

        if (parameters.FirstOrDefault(p => p.Name is "Info" or "Run" or "Body" or "Call") is { } taken)
        {
            return $"its wrapper has a member with the name of the type parameter '{taken.Name}'. Rename that 'T{taken.Name}'.";
        }

        return parameters.FirstOrDefault(p => p.ConstraintTypes.Any(t => t.IsSealed || t is IArrayTypeSymbol)) is { } bound
            ? $"'{bound.Name}' inherits a constraint to a sealed type, which C# cannot write. Advise a method that it calls."
            : null;
    }

    private static string? OfKind(IMethodSymbol method) => method switch
    {
        { MethodKind: MethodKind.Constructor or MethodKind.StaticConstructor or MethodKind.Destructor } =>
            "it is a constructor or finalizer. Move the work into a method.",
        { IsExtern: true } => "it has no body. Call it from a method that has.",
        { ContainingType.IsExtension: true } =>
            "it is in an extension block. Write it as a static method with a 'this' parameter.",
        { ContainingType.IsRefLikeType: true, IsStatic: false } =>
            "advice cannot hold the ref struct that it belongs to. Make the method static.",
        { IsAsync: true, ReturnsVoid: true } => "it is 'async void', so advice could not see it end. Return a Task.",
        { IsAsync: true } when Returns.KindOf(method) == ReturnKind.Value =>
            "its kind of task is unknown. Return a Task or a ValueTask.",
        { IsVararg: true } => "it takes __arglist.",
        _ => null,
    };

    private static string? OfSignature(IMethodSymbol method)
    {
        var isAsync = Returns.KindOf(method) > ReturnKind.Value;
        if (method.RefKind != RefKind.None || IsOpaque(method.ReturnType)
            || (isAsync && Returns.ItemOf(method) is { } item && IsOpaque(item)))
        {
            return "its result is a reference, a span or another ref struct, which advice cannot hold. Return a value, or "
                + "Memory<T>.";
        }

        if (method.Parameters.Select(p => p.Type).Append(method.ReturnType).Any(IsPointer))
        {
            return "its signature has a pointer. Pass a span or an nint.";
        }

        if (method.Parameters.FirstOrDefault(p => p.RefKind is RefKind.Ref or RefKind.Out && IsOpaque(p.Type)) is { } span)
        {
            return $"'{span.Name}' is a reference to a ref struct, which advice cannot hold. Pass it by value.";
        }

        if (isAsync && method.Parameters.FirstOrDefault(p => p.RefKind is RefKind.Ref or RefKind.Out || IsOpaque(p.Type))
            is { } held)
        {
            return $"its advice may await, and '{held.Name}' cannot outlive an await. Pass a value, or Memory<T>.";
        }

        return isAsync && method
            is { ContainingType.IsValueType: true, IsStatic: false, IsReadOnly: false, IsAsync: false, IsIterator: false }
            ? "its advice may await, and so works on a copy of the struct. Mark the method 'readonly' or 'async'."
            : null;
    }

    private static string? OfAspect(IMethodSymbol method, AspectUse use)
    {
        var shape = new AspectShape(use.Class);
        var isAsync = Returns.KindOf(method) > ReturnKind.Value;
        var holdsReferences = method is { ContainingType.IsValueType: true, IsStatic: false }
            || method.Parameters.Any(p => p.RefKind is RefKind.Ref or RefKind.Out || IsOpaque(p.Type));
        var unreadable = use.Parameters.FirstOrDefault(
            name => !method.Parameters.Any(p => p.Name == name && p.RefKind != RefKind.Out && !IsOpaque(p.Type)));
        return use.Fault
            ?? (shape.Fault is { } fault ? $"{use.Label} cannot run: {fault}"
            : unreadable is not null
                ? $"{use.Label} needs a parameter '{unreadable}' that it can read: one that exists, and is neither 'out' nor "
                    + "a span."
            : shape.HasHooks ? null
            : isAsync && shape.InvokeAsync is null ? $"{use.Label} has no InvokeAsync, which tasks and iterators need. Write it."
            : !isAsync && shape.Invoke is null ? $"{use.Label} has no Invoke, which synchronous methods need. Write it."
            : !isAsync && holdsReferences && !shape.Invoke!.TypeParameters[0].AllowsRefLikeType
                ? $"its call holds references. Add 'allows ref struct' to the constraints of TCall in {use.Label}."
            : null);
    }

    private static bool IsPointer(ITypeSymbol type) =>
        type.TypeKind is TypeKind.Pointer or TypeKind.FunctionPointer
            || (type is IArrayTypeSymbol array && IsPointer(array.ElementType));
}
