namespace Springwood.Generators.Loggers;

/// <summary>Adds the logger that <c>[Log]</c> asks for to a type or a partial property.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class LogGenerator : IIncrementalGenerator
{
    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        var loggers = context.SyntaxProvider
            .ForAttributeWithMetadataName(
                "Springwood.LogAttribute",
                static (node, _) => node is TypeDeclarationSyntax or PropertyDeclarationSyntax,
                static (target, _) => Read(target))
            .Where(static model => model is not null);
        var throughOthers = context.SyntaxProvider
            .CreateSyntaxProvider(static (node, _) => IsPartialWithAttributes(node), ReadIndirect)
            .Where(static model => model is not null);

        context.RegisterSourceOutput(loggers, Emit);
        context.RegisterSourceOutput(throughOthers, Emit);
    }

    private static void Emit(SourceProductionContext output, LoggerModel? model) =>
        output.AddSource(model!.HintName, LoggerEmitter.Emit(model));

    private static bool IsPartialWithAttributes(SyntaxNode node) =>
        node is MemberDeclarationSyntax { AttributeLists.Count: > 0 } member
            and (TypeDeclarationSyntax or PropertyDeclarationSyntax)
        && member.Modifiers.Any(SyntaxKind.PartialKeyword);

    // Of a type's parts, the one with the attribute generates.
    private static LoggerModel? ReadIndirect(GeneratorSyntaxContext context, CancellationToken cancellation) =>
        context.SemanticModel.GetDeclaredSymbol(context.Node, cancellation) is { } symbol
        && LogRequest.Of(symbol) is { IsDirect: false } request
        && request.Attribute.ApplicationSyntaxReference?.GetSyntax(cancellation).Parent?.Parent == context.Node
        && !IsRedeclared(symbol)
            ? LoggerModel.Of(request)
            : null;

    // [Log] on two parts of one type is the compiler's error to report. Only the first part generates, since a second
    // file of the same name would make the compiler drop every logger of the project.
    private static LoggerModel? Read(GeneratorAttributeSyntaxContext context) =>
        LogRequest.Of(context.TargetSymbol) is { IsDirect: true } request
        && context.Attributes.Contains(request.Attribute)
        && !IsRedeclared(context.TargetSymbol)
            ? LoggerModel.Of(request)
            : null;

    private static bool IsRedeclared(ISymbol symbol) =>
        !SymbolEqualityComparer.Default.Equals(
            symbol,
            symbol is INamedTypeSymbol type
                ? ((INamespaceOrTypeSymbol)type.ContainingSymbol).GetTypeMembers(type.Name, type.Arity)
                    .FirstOrDefault(other => !other.IsFileLocal)
                : symbol.ContainingType.GetMembers(symbol.Name).FirstOrDefault());
}
