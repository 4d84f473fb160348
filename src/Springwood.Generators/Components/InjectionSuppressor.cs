using System.Collections.Immutable;
using Microsoft.CodeAnalysis.Diagnostics;

namespace Springwood.Generators.Components;

/// <summary>Silences the warnings that something is never made, set or called, where Springwood does that.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class InjectionSuppressor : DiagnosticSuppressor
{
    private static readonly SuppressionDescriptor NeverMade = new("SW0298", "CA1812", "Springwood makes this class.");

    /// <inheritdoc/>
    public override ImmutableArray<SuppressionDescriptor> SupportedSuppressions { get; } =
    [
        .. new[] { "CS0649", "CS8618", "IDE0044", "IDE0051", "IDE0060", "CA1822", "CS0414", "CS0169" }
            .Select((id, index) => new SuppressionDescriptor($"SW029{index}", id, "Springwood sets or calls this member.")),
        NeverMade,
    ];

    /// <inheritdoc/>
    public override void ReportSuppressions(SuppressionAnalysisContext context)
    {
        foreach (var diagnostic in context.ReportedDiagnostics)
        {
            // In a class with a constructor, CS8618 is reported there, and the member is the additional location.
            var symbols = diagnostic.AdditionalLocations.Append(diagnostic.Location).Select(place => DeclaredAt(place, context));
            if (diagnostic.Id == NeverMade.SuppressedDiagnosticId ? symbols.Any(IsMade) : symbols.Any(IsManaged))
            {
                context.ReportSuppression(
                    Suppression.Create(SupportedSuppressions.First(s => s.SuppressedDiagnosticId == diagnostic.Id), diagnostic));
            }
        }
    }

    private static ISymbol? DeclaredAt(Location place, SuppressionAnalysisContext context) =>
        place.SourceTree?.GetRoot(context.CancellationToken).FindNode(place.SourceSpan) is { } node
            ? context.GetSemanticModel(place.SourceTree).GetDeclaredSymbol(node, context.CancellationToken)
            : null;

    private static bool IsMade(ISymbol? symbol) => symbol is ITypeSymbol && Marks.Of(symbol).Exists(Marks.IsOurs);

    private static bool IsManaged(ISymbol? symbol) =>
        (symbol is IParameterSymbol ? symbol.ContainingSymbol : symbol)
            is not (null or ITypeSymbol or IMethodSymbol { MethodKind: MethodKind.Constructor }) and var member
        && Marks.Of(member).Exists(Marks.IsOurs);
}
