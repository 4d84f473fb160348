using Springwood.Generators.Emit;

namespace Springwood.Generators.Aspects;

/// <summary>Finds the calls of <c>Advice.Decorate</c>, and of <c>Advise</c> on a service collection.</summary>
internal static class DecorateCalls
{
    public static bool MayBeOne(SyntaxNode node) =>
        node is InvocationExpressionSyntax { Expression: var target }
        && (target is MemberAccessExpressionSyntax access ? access.Name : target)
            is SimpleNameSyntax { Identifier.ValueText: var name }
        && (name == "Decorate" || name.StartsWith("Advise", StringComparison.Ordinal));

    public static (Decorator? Decorator, Problem? Problem) Read(GeneratorSyntaxContext context, CancellationToken cancellation)
    {
        var call = (InvocationExpressionSyntax)context.Node;
        var model = context.SemanticModel;
        if (model.GetSymbolInfo(call, cancellation).Symbol is not IMethodSymbol { Arity: 1 } method
            || !method.ContainingAssembly.Name.StartsWith("Springwood", StringComparison.Ordinal)
            || method.Parameters.LastOrDefault() is not { IsParams: true, Type: IArrayTypeSymbol array } last
            || !array.ElementType.Is("Springwood", "AspectAttribute"))
        {
            return default;
        }

        var aspects = call.ArgumentList.Arguments.Skip(last.Ordinal)
            .SelectMany(argument => argument.Expression is CollectionExpressionSyntax list
                ? list.Elements.Select(element => (element as ExpressionElementSyntax)?.Expression)
                : [argument.Expression])
            .Select(expression => expression is null ? null : model.GetTypeInfo(expression, cancellation).Type);
        return DecoratorReader.Read(model.Compilation, method.TypeArguments[0], [.. aspects], call.GetLocation());
    }
}
