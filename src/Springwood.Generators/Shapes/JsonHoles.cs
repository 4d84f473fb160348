using Springwood.Generators.Emit;

namespace Springwood.Generators.Shapes;

/// <summary>Recognises <c>{dog:json}</c> and <c>{dog:@name:json}</c> in Springwood's log calls.</summary>
internal static class JsonHoles
{
    public static bool HasJsonFormat(SyntaxNode node) =>
        node is InterpolationSyntax { FormatClause.FormatStringToken.ValueText: var format }
        && (format.StartsWith("@", StringComparison.Ordinal) ? format.Substring(format.IndexOf(':') + 1) : format) == "json";

    public static bool IsInLogCall(InterpolationSyntax hole, SemanticModel model, CancellationToken cancellation)
    {
        var outer = hole.Parent!.Ancestors()
            .FirstOrDefault(node => node is not (BinaryExpressionSyntax or ParenthesizedExpressionSyntax));
        if (outer is not ArgumentSyntax { Parent.Parent: InvocationExpressionSyntax call })
        {
            return false;
        }

        if (model.GetSymbolInfo(call, cancellation).Symbol is IMethodSymbol method)
        {
            return method.Parameters.Any(parameter => parameter.Type.Is("Springwood.CompilerServices", "LogMessage"));
        }

        // No generator sees the member that [Log] adds, so a call on it does not bind yet and its name has to do.
        var name = call.Expression switch
        {
            MemberAccessExpressionSyntax access => access.Name,
            MemberBindingExpressionSyntax binding => binding.Name,
            _ => null,
        };
        return LogCallNames.Include(name?.Identifier.ValueText);
    }
}
