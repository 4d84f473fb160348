using System.Runtime.CompilerServices;
using Springwood.Generators.Emit;

namespace Springwood.Generators.Secrets;

/// <summary>
/// Recognises the calls of <c>[LoggerMessage]</c> methods, and of the delegates of <c>LoggerMessage.Define</c>.
/// </summary>
internal static class LoggerMessageCalls
{
    private const string Logging = "Microsoft.Extensions.Logging";
    private const string Owner = "LoggerMessage";

    private static readonly ConditionalWeakTable<Compilation, HashSet<string>> DeclaredNames = new();

    /// <summary>
    /// Such a call can have any name, and binding every call would slow each keystroke. So it must either name something that
    /// this compilation declares with <c>LoggerMessage</c>, or mention a log.
    /// </summary>
    public static bool MayBeOne(InvocationExpressionSyntax call, Compilation compilation)
    {
        var names = DeclaredNames.GetValue(compilation, NamesDeclaredIn);
        return call.DescendantTokens(node => node is not LambdaExpressionSyntax)
            .Where(token => token.IsKind(SyntaxKind.IdentifierToken))
            .Any(word => names.Contains(word.ValueText)
                || word.ValueText.IndexOf("log", StringComparison.OrdinalIgnoreCase) >= 0);
    }

    /// <summary>
    /// The template of a <c>[LoggerMessage]</c> method, which is empty if it has none; null for any other method.
    /// </summary>
    public static string? TemplateOf(IMethodSymbol method) => method.Attribute(Logging, Owner + "Attribute") is { } message
        ? message.Named("Message") as string
            ?? message.ConstructorArguments.Select(argument => argument.Value).OfType<string>().FirstOrDefault() ?? ""
        : null;

    /// <summary>Whether a method has the shape of a delegate that <c>Define</c> or <c>DefineScope</c> makes.</summary>
    public static bool IsDefined(IMethodSymbol method) =>
        method is { MethodKind: MethodKind.DelegateInvoke, Parameters.Length: > 1 }
        && method.Parameters[0].Type.Is(Logging, "ILogger")
        && (method.Parameters[method.Parameters.Length - 1].Type.Is("System", "Exception")
            || method.ReturnType.Is("System", "IDisposable"));

    /// <summary>The templates that the called delegate is given in its own type; none if one of them cannot be known.</summary>
    public static string[] TemplatesOfDelegate(
        InvocationExpressionSyntax call, SemanticModel model, CancellationToken cancellation)
    {
        var target = call.Expression is MemberAccessExpressionSyntax { Name.Identifier.ValueText: "Invoke" } invoke
            ? invoke.Expression
            : call.Expression;
        var values = target is InvocationExpressionSyntax
            ? [target]
            : ValuesOf(model.GetSymbolInfo(target, cancellation).Symbol, model.Compilation, cancellation);
        var templates = values.Select(value => TemplateIn(value, model.Compilation, cancellation)).ToList();
        return templates.Contains(null) ? [] : [.. templates.OfType<string>()];
    }

    private static HashSet<string> NamesDeclaredIn(Compilation compilation)
    {
        var names = new HashSet<string>();
        foreach (var tree in compilation.SyntaxTrees)
        {
            var root = tree.GetRoot();
            foreach (var mention in root.DescendantNodes(node => node is not BlockSyntax).OfType<IdentifierNameSyntax>())
            {
                if (mention.Identifier.ValueText.StartsWith(Owner, StringComparison.Ordinal))
                {
                    names.UnionWith(mention.Ancestors().Select(NameDeclaredBy).OfType<string>());
                }
            }
        }

        return names;
    }

    private static string? NameDeclaredBy(SyntaxNode node) => node switch
    {
        MethodDeclarationSyntax method => method.Identifier.ValueText,
        PropertyDeclarationSyntax property => property.Identifier.ValueText,
        VariableDeclaratorSyntax variable => variable.Identifier.ValueText,
        _ => null,
    };

    private static IEnumerable<ExpressionSyntax> ValuesOf(
        ISymbol? variable, Compilation compilation, CancellationToken cancellation)
    {
        if (variable is not (IFieldSymbol or IPropertySymbol or ILocalSymbol))
        {
            return [];
        }

        return variable.ContainingType.DeclaringSyntaxReferences
            .Where(part => compilation.ContainsSyntaxTree(part.SyntaxTree))
            .SelectMany(part => part.GetSyntax(cancellation).DescendantNodes())
            .Select(node => ValueGivenBy(node, variable.Name))
            .OfType<ExpressionSyntax>();
    }

    private static ExpressionSyntax? ValueGivenBy(SyntaxNode node, string name) => node switch
    {
        VariableDeclaratorSyntax variable when variable.Identifier.ValueText == name => variable.Initializer?.Value,
        PropertyDeclarationSyntax property when property.Identifier.ValueText == name =>
            property.Initializer?.Value ?? property.ExpressionBody?.Expression,
        AssignmentExpressionSyntax assignment when assignment.Left.GetLastToken().ValueText == name => assignment.Right,
        _ => null,
    };

    private static string? TemplateIn(ExpressionSyntax value, Compilation compilation, CancellationToken cancellation)
    {
        var model = compilation.GetSemanticModel(value.SyntaxTree);
        if (value is not InvocationExpressionSyntax define
            || model.GetSymbolInfo(define, cancellation).Symbol?.ContainingType.Is(Logging, Owner) != true)
        {
            return null;
        }

        return define.ArgumentList.Arguments.Select(argument => model.GetConstantValue(argument.Expression, cancellation).Value)
            .OfType<string>().FirstOrDefault();
    }
}
