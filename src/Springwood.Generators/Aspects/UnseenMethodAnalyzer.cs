using System.Collections.Immutable;
using Microsoft.CodeAnalysis.Diagnostics;

namespace Springwood.Generators.Aspects;

/// <summary>
/// Finds the user's methods that reach the compiler through another generator, as those of a Razor file do. No generator sees
/// another's output, so they would run without their advice.
/// </summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class UnseenMethodAnalyzer : DiagnosticAnalyzer
{
    private const string Reason = "generators cannot see the code of its file. Move it to a .cs file, such as the code-behind.";

    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics =>
        ImmutableArray.Create(AspectRules.NotAdvisable, AspectRules.IdleMdc);

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.RegisterSymbolAction(Check, SymbolKind.Method);
    }

    private static void Check(SymbolAnalysisContext context)
    {
        // A #line directive tells what the user wrote from what the other generator added.
        if (!context.IsGeneratedCode || context.Symbol is not IMethodSymbol { IsAbstract: false, Locations.Length: > 0 } method
            || !method.Locations[0].GetMappedLineSpan().HasMappedPath)
        {
            return;
        }

        var compilation = context.Compilation;
        var family = new Family(method, method.ContainingType, Family.ImplementationsIn(method.ContainingType));
        var aspects = AspectStack.Of(family, Pointcut.In(compilation.Assembly).Where(cut => cut.Matches(family)), compilation);
        if (aspects.Count == 0 || compilation.ContainsSymbolsWithName(WrapperReader.ClassFor(family), SymbolFilter.TypeAndMember))
        {
            return;
        }

        var place = method.Locations[0];
        var name = AspectRules.Display(method);
        var optOut = Family.AttributesOf(method).SelectMany(AspectUse.Of).Any() ? "" : " Or leave it out with [NoAdvice].";
        context.ReportDiagnostic(aspects.All(use => use.Label == "[Mdc]")
            ? Diagnostic.Create(AspectRules.IdleMdc, place, name, Reason)
            : Diagnostic.Create(AspectRules.NotAdvisable, place, name, AdvisedTypeReader.Labels(aspects), Reason + optOut));
    }
}
