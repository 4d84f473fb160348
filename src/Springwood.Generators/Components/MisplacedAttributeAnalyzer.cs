using System.Collections.Immutable;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;

namespace Springwood.Generators.Components;

/// <summary>Finds the attributes of components in places where the compiler allows them, but nothing would read them.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class MisplacedAttributeAnalyzer : DiagnosticAnalyzer
{
    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics =>
        ImmutableArray.Create(ComponentRules.IdleAttribute);

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.RegisterSymbolAction(
            found => Check(found.Symbol, found.ReportDiagnostic), SymbolKind.Method, SymbolKind.Property, SymbolKind.Field);
        context.RegisterOperationAction(
            found => Check(FunctionOf(found.Operation), found.ReportDiagnostic),
            OperationKind.AnonymousFunction,
            OperationKind.LocalFunction);
    }

    private static IMethodSymbol FunctionOf(IOperation operation) => operation is IAnonymousFunctionOperation lambda
        ? lambda.Symbol
        : ((ILocalFunctionOperation)operation).Symbol;

    private static void Check(ISymbol member, Action<Diagnostic> report)
    {
        var parameters = (member as IMethodSymbol)?.Parameters ?? ImmutableArray<IParameterSymbol>.Empty;
        foreach (var target in parameters.Prepend(member))
        {
            foreach (var attribute in target.GetAttributes().Where(IsOfComponents))
            {
                var reason = FaultOfPlace(member) ?? FaultOfCompany(attribute, target, member);
                if (reason is not null && attribute.ApplicationSyntaxReference?.GetSyntax() is AttributeSyntax syntax)
                {
                    var name = target.Name.Length > 0 ? target.Name : "a lambda";
                    report(Diagnostic.Create(ComponentRules.IdleAttribute, syntax.GetLocation(), syntax.Name, name, reason));
                }
            }
        }
    }

    private static bool IsOfComponents(AttributeData attribute) => attribute.IsOurs() || attribute.IsA("EveryInstance");

    private static string? FaultOfPlace(ISymbol member) => member switch
    {
        IMethodSymbol { MethodKind: MethodKind.AnonymousFunction or MethodKind.LocalFunction } =>
            "Springwood calls no lambda or local function. Move it to a member of a component.",
        { ContainingType.TypeKind: TypeKind.Interface } =>
            "a class does not inherit the attributes of an interface. Move it to the class's member.",
        { ContainingType.TypeKind: TypeKind.Struct or TypeKind.Enum } => "a value type cannot be a component. Make it a class.",
        { ContainingType.IsStatic: true } => "a static class cannot be a component. Remove 'static', and mark it [Component].",
        _ => null,
    };

    /// <summary>Some attributes only add to another one on the same method.</summary>
    private static string? FaultOfCompany(AttributeData attribute, ISymbol target, ISymbol member)
    {
        // An override may inherit that other attribute, or supply it.
        if (member is not IMethodSymbol { MethodKind: MethodKind.Ordinary } || member.IsVirtual || member.IsOverride
            || member.IsAbstract)
        {
            return null;
        }

        var company = Marks.Of(member);
        if (target is IParameterSymbol)
        {
            return company.Has("Inject") || company.Has("Factory")
                ? null
                : "only constructors, [Inject] methods and [Factory] methods are injected. Inject it into the class.";
        }

        var needed = attribute switch
        {
            _ when attribute.ActsOnlyOnComponents() || attribute.IsA("Settings") => "Factory",
            _ when attribute.IsA("AllowConcurrentEvents") => "Subscribe",
            _ when attribute.IsA("EveryInstance") => "Scheduled",
            _ => null,
        };
        return needed is null || company.Has(needed) ? null : $"the method has no [{needed}]. Add that, or move it to the class.";
    }
}
