using System.Collections.Immutable;
using Microsoft.CodeAnalysis.Diagnostics;
using Springwood.Generators.Diagnostics;

namespace Springwood.Generators.Loggers;

/// <summary>Reports each use of <c>[Log]</c> that the generator cannot serve.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class LogAnalyzer : DiagnosticAnalyzer
{
    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = ImmutableArray.Create(
        Rules.MissingPartial, Rules.MemberClash, Rules.BadProperty, Rules.BadArgument, Rules.NoRuntimeType, Rules.FileLocalType,
        Rules.LoggerField);

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();

        // A property counts as generated code once the generator has implemented it.
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.RegisterSymbolAction(Analyze, SymbolKind.NamedType);
    }

    // A whole type at once, so that several loggers in one type report its missing "partial" once.
    private static void Analyze(SymbolAnalysisContext context)
    {
        var type = (INamedTypeSymbol)context.Symbol;
        var faults = type.GetMembers().OfType<IPropertySymbol>().Prepend<ISymbol>(type)
            .Select(LogRequest.Of)
            .OfType<LogRequest>()
            .SelectMany(LogChecks.All);
        foreach (var same in faults.GroupBy(fault => (fault.Id, fault.Location)))
        {
            context.ReportDiagnostic(same.First());
        }

        foreach (var field in type.GetMembers().OfType<IFieldSymbol>().Where(field => LogMarks.Find(field)?.Length == 1))
        {
            var declared = field.AssociatedSymbol ?? field;
            context.ReportDiagnostic(Diagnostic.Create(Rules.LoggerField, declared.Locations[0], declared.Name));
        }
    }
}
