using System.Collections.Immutable;
using Springwood.Generators.Emit;

namespace Springwood.Generators.Caching;

/// <summary>Reports keys that cannot work, and has the trimmer keep the fields of keys and results.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class CacheGenerator : IIncrementalGenerator
{
    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        var types = context.SyntaxProvider.CreateSyntaxProvider(static (node, _) => node is TypeDeclarationSyntax, ReadType)
            .Where(static type => type is not null).Select(static (type, _) => type!).Collect();
        Problem.Report(context, types.Select(static (found, _) =>
            new EquatableArray<Problem>(found.SelectMany(type => type.Problems).Concat(Mismatches(found)).Distinct())));
        context.RegisterSourceOutput(
            types.Select(static (found, _) => new EquatableArray<string>(found.SelectMany(type => type.Kept).Distinct())), Write);
    }

    private static CachedType? ReadType(GeneratorSyntaxContext context, CancellationToken cancellation)
    {
        var compilation = context.SemanticModel.Compilation;
        if (compilation.GetTypeByMetadataName($"{CachedTypeReader.Namespace}.CacheableAttribute") is null)
        {
            return null;
        }

        return context.SemanticModel.GetDeclaredSymbol(context.Node, cancellation) is INamedTypeSymbol type
            ? new CachedTypeReader(compilation, type).Read()
            : null;
    }

    // A cache that this assembly only evicts from may be filled by another.
    private static IEnumerable<Problem> Mismatches(ImmutableArray<CachedType> types)
    {
        var uses = types.SelectMany(type => type.Uses).ToList();
        var stores = uses.Where(use => use.Eviction is null).ToLookup(use => use.Cache);
        foreach (var use in uses.Where(use => use.Eviction is not null && stores.Contains(use.Cache)))
        {
            if (stores[use.Cache].All(store => store.Key != use.Key))
            {
                var store = stores[use.Cache].First();
                yield return use.Eviction! with
                {
                    Arguments = new([use.Method, use.Cache, use.Key, $"that of '{store.Method}' is {store.Key}"]),
                };
            }
        }
    }

    private static void Write(SourceProductionContext output, EquatableArray<string> kept)
    {
        if (kept.Count == 0)
        {
            return;
        }

        var writer = new SourceWriter(nullable: false);
        writer.Open("file static class CachedTypes");
        writer.Line("[global::System.Runtime.CompilerServices.ModuleInitializer]");
        writer.Open("internal static void Keep()");
        foreach (var type in kept)
        {
            writer.Line($"global::Springwood.CompilerServices.CachedFields.Keep(typeof({type}));");
        }

        writer.CloseAll();
        output.AddSource("CachedTypes.g.cs", writer.ToSource());
    }
}
