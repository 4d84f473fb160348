using Springwood.Generators.Emit;

namespace Springwood.Generators.Aspects;

/// <summary>What an aspect's class offers: hooks, or the two methods of around advice.</summary>
internal sealed class AspectShape(INamedTypeSymbol aspect)
{
    public IMethodSymbol? Invoke => Find("Invoke", isAsync: false);

    public IMethodSymbol? InvokeAsync => Find("InvokeAsync", isAsync: true);

    public bool HasHooks =>
        Methods.Any(m => m is { IsOverride: true, Name: "Before" or "AfterReturning" or "AfterThrowing" or "Finally" });

    /// <summary>Why no method can be advised by it, or null.</summary>
    public string? Fault
    {
        get
        {
            if (Invoke is null && Methods.Any(m => m.Name == "Invoke"))
            {
                return "its Invoke must be 'public T Invoke<TCall, T>(TCall call) where TCall : struct, ICall<T>, "
                    + "allows ref struct'.";
            }

            if (InvokeAsync is null && Methods.Any(m => m.Name == "InvokeAsync"))
            {
                return "its InvokeAsync must be 'public ValueTask<T> InvokeAsync<TCall, T>(TCall call) where TCall : struct, "
                    + "IAsyncCall<T>'.";
            }

            var hasAround = Invoke is not null || InvokeAsync is not null;
            return (hasAround, HasHooks) switch
            {
                (false, false) => "it has no advice. Override a hook such as Before, or write Invoke and InvokeAsync.",
                (true, true) => "it has both hooks and around advice, and the hooks would not run. Keep one of the two.",
                _ => null,
            };
        }
    }

    private IEnumerable<IMethodSymbol> Methods =>
        aspect.AndBaseTypes().SelectMany(type => type.GetMembers()).OfType<IMethodSymbol>();

    public static bool IsAspect(ITypeSymbol? type) =>
        type is INamedTypeSymbol named && named.AndBaseTypes().Any(each => each.Is("Springwood", "AspectAttribute"));

    /// <summary>Whether a call of this advice could bind to another method, one that overloads or hides it.</summary>
    public bool IsOverloaded(IMethodSymbol advice) =>
        Methods.Count(method => method.Name == advice.Name && method.Arity == advice.Arity && !method.IsOverride) > 1;

    private IMethodSymbol? Find(string name, bool isAsync) =>
        Methods.FirstOrDefault(method => method.Name == name && Fits(method, isAsync));

    private static ITypeSymbol? ResultOfValueTask(ITypeSymbol type) =>
        type is INamedTypeSymbol { Arity: 1 } task && task.Is("System.Threading.Tasks", "ValueTask")
            ? task.TypeArguments[0]
            : null;

    private static bool Fits(IMethodSymbol method, bool isAsync)
    {
        if (method
            is not { Arity: 2, Parameters.Length: 1, DeclaredAccessibility: Accessibility.Public or Accessibility.Internal })
        {
            return false;
        }

        var call = method.TypeParameters[0];
        var result = method.TypeParameters[1];
        var returned = isAsync ? ResultOfValueTask(method.ReturnType) : method.ReturnType;
        return SymbolEqualityComparer.Default.Equals(returned, result)
            && method.Parameters[0] is { RefKind: RefKind.None } parameter
            && SymbolEqualityComparer.Default.Equals(parameter.Type, call)
            && call.ConstraintTypes.Any(type => type.Is("Springwood", isAsync ? "IAsyncCall" : "ICall"))
            && result is { ConstraintTypes.IsEmpty: true, HasReferenceTypeConstraint: false, HasValueTypeConstraint: false };
    }
}
