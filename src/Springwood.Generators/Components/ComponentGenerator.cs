using System.Collections.Immutable;
using Springwood.Generators.Emit;

namespace Springwood.Generators.Components;

/// <summary>Writes an assembly's catalog of components, and reports what is certain to fail at start-up.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class ComponentGenerator : IIncrementalGenerator
{
    private const string Namespace = "Springwood.Generated";

    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        var entries = context.SyntaxProvider.CreateSyntaxProvider(
            static (node, _) => node is ClassDeclarationSyntax or RecordDeclarationSyntax, Read)
            .Where(static entry => entry is not null).Select(static (entry, _) => entry!);
        var assembly = context.CompilationProvider.Select(static (compilation, _) => compilation.AssemblyName ?? "");
        context.RegisterSourceOutput(entries.Select(static (entry, _) => entry.Code).Collect().Combine(assembly), Write);
        var problems = entries.Collect().SelectMany(static (all, _) => all.SelectMany(entry => entry.Problems)
            .Concat(ConstructorGraph.Check([.. all.Select(entry => entry.Node).OfType<ComponentNode>()])));
        context.RegisterSourceOutput(
            problems.Combine(context.CompilationProvider),
            static (output, found) => output.ReportDiagnostic(found.Left.ToDiagnostic(found.Right)));
    }

    // A partial class is read once, at its first declaration.
    private static CatalogEntry? Read(GeneratorSyntaxContext context, CancellationToken cancellation) =>
        context.SemanticModel.Compilation.GetTypeByMetadataName($"{Marks.Namespace}.ComponentCatalog") is not null
        && context.SemanticModel.GetDeclaredSymbol(context.Node, cancellation)
            is INamedTypeSymbol { TypeKind: TypeKind.Class } type
        && type.DeclaringSyntaxReferences[0].GetSyntax(cancellation) == context.Node
            ? new CatalogReader(context.SemanticModel.Compilation, type).Read()
            : null;

    private static void Write(SourceProductionContext output, (ImmutableArray<CatalogCode> Entries, string Assembly) found)
    {
        if (found.Entries.All(entry => entry.Calls.Count == 0 && entry.Kept.Count == 0))
        {
            return;
        }

        var writer = new SourceWriter(nullable: false);
        var name = HintName.ClassFor($"Components_{found.Assembly}", found.Assembly);
        writer.Line("using System.Diagnostics.CodeAnalysis;");
        writer.Line();
        writer.Line($"[assembly: global::Springwood.CompilerServices.SpringwoodPart(typeof(global::{Namespace}.{name}))]");
        writer.Line();
        writer.Open($"namespace {Namespace}");
        writer.Line("/// <summary>The components of this assembly.</summary>");
        writer.Line("[global::System.ComponentModel.EditorBrowsable(global::System.ComponentModel.EditorBrowsableState.Never)]");
        writer.Open($"public sealed class {name} : global::{Marks.Namespace}.IComponentCatalogPart");
        writer.Line(
            "[UnconditionalSuppressMessage(\"Trimming\", \"IL2037\", Justification = \"A class may have no member of a "
            + "kind.\")]");
        foreach (var kept in found.Entries.SelectMany(entry => entry.Kept).Distinct())
        {
            writer.Line($"[DynamicDependency({kept})]");
        }

        writer.Open(
            $"void global::{Marks.Namespace}.IComponentCatalogPart.Describe(global::{Marks.Namespace}.ComponentCatalog catalog)");
        foreach (var call in found.Entries.SelectMany(entry => entry.Calls).Distinct())
        {
            writer.Line($"catalog.{call};");
        }

        writer.CloseAll();
        output.AddSource("Components.g.cs", writer.ToSource());
    }
}
