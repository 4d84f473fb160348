using Springwood.Generators.Aspects;
using Springwood.Generators.Diagnostics;
using Springwood.Generators.Emit;

namespace Springwood.Generators.Caching;

/// <summary>A method that stores or evicts by a key.</summary>
/// <param name="Cache">The cache's name.</param>
/// <param name="Key">The types of the key's parts, and its context keys.</param>
/// <param name="Method">The method, as messages name it.</param>
/// <param name="Eviction">The place of a method that evicts, or null for one that stores.</param>
internal sealed record CacheUse(string Cache, string Key, string Method, Problem? Eviction);

/// <summary>What one type does with caches.</summary>
internal sealed record CachedType(EquatableArray<CacheUse> Uses, EquatableArray<string> Kept, EquatableArray<Problem> Problems);

/// <summary>Finds the cached and evicting methods of a type, and checks their keys.</summary>
internal sealed class CachedTypeReader(Compilation compilation, INamedTypeSymbol type)
{
    public const string Namespace = "Springwood.Caching";

    public static readonly DiagnosticDescriptor Unmatched = new(
        RuleIds.UnmatchedEviction,
        "An eviction's key matches no cached method",
        "'{0}' evicts nothing: its key in \"{1}\" is {2}, but {3}. Mark the same parts with [CacheKey] and give the same "
        + "ContextKeys, or set All = true.",
        "Springwood",
        DiagnosticSeverity.Error,
        isEnabledByDefault: true);

    private static readonly DiagnosticDescriptor BadKey = new(
        RuleIds.BadCacheKey,
        "An argument cannot be part of a cache key",
        "'{0}' of '{1}' cannot be part of a cache key, because '{2}' is no number, text, date, id or enum, nor a record, tuple "
        + "or collection of those. Pass its id, or mark the parameters that are the key with [CacheKey].",
        "Springwood",
        DiagnosticSeverity.Error,
        isEnabledByDefault: true,
        customTags: WellKnownDiagnosticTags.NotConfigurable);

    private readonly List<CacheUse> _uses = [];
    private readonly List<string> _kept = [];
    private readonly List<Problem> _problems = [];

    public CachedType? Read()
    {
        var implementations = Family.ImplementationsIn(type);
        var pointcuts = Pointcut.In(compilation.Assembly);
        foreach (var method in type.GetMembers().OfType<IMethodSymbol>().Where(method => method.Locations.Any(l => l.IsInSource)))
        {
            var family = new Family(method, type, implementations);
            foreach (var use in AspectStack.Of(family, pointcuts.Where(pointcut => pointcut.Matches(family)), compilation))
            {
                if (use.Class.Is(Namespace, "CacheableAttribute") || use.Class.Is(Namespace, "CacheEvictAttribute"))
                {
                    Read(family, use);
                }
            }
        }

        return _uses.Count + _kept.Count + _problems.Count == 0 ? null : new(new(_uses), new(_kept), new(_problems));
    }

    private static List<IParameterSymbol> KeyOf(Family family)
    {
        var all = family.Method.Parameters.Where(p => p.RefKind != RefKind.Out)
            .Where(p => !p.Type.Is("System.Threading", "CancellationToken")).ToList();
        var marked = all.FindAll(
            p => family.AttributesOfParameter(p.Ordinal).Any(a => a.AttributeClass.Is(Namespace, "CacheKeyAttribute")));
        return marked.Count > 0 ? marked : all;
    }

    private static string Describe(List<IParameterSymbol> key, AttributeData written)
    {
        var context = written.NamedArguments.Where(named => named is { Key: "ContextKeys", Value.IsNull: false })
            .SelectMany(named => named.Value.Values).Select(name => $"context key {name.Value}")
            .OrderBy(name => name, StringComparer.Ordinal);
        return $"({string.Join(", ", key.Select(p => KeyTypes.ShapeOf(p.Type)).Concat(context))})";
    }

    private void Read(Family family, AspectUse use)
    {
        var method = family.Method;
        var evicts = use.Class.Name == "CacheEvictAttribute";

        // Where another attribute passes All on, only the run can tell.
        if (evicts && (use.Written is null || use.Written.Named("All") is true))
        {
            return;
        }

        var key = KeyOf(family);
        var name = AspectRules.Display(method);
        foreach (var parameter in key)
        {
            if (KeyTypes.FindUnfit(parameter.Type) is { } unfit)
            {
                _problems.Add(Problem.At(parameter.Locations[0], BadKey, parameter.Name, name, AspectRules.Display(unfit)));
                return;
            }
        }

        Keep(key.Select(parameter => parameter.Type));
        Keep(!evicts && Returns.ResultOf(method) is { } result ? [result] : []);
        if (use.Written?.ConstructorArguments.FirstOrDefault().Value is string cache)
        {
            _uses.Add(new(cache, Describe(key, use.Written), name, evicts ? Problem.At(method.Locations[0], Unmatched) : null));
        }
    }

    private void Keep(IEnumerable<ITypeSymbol> types) => _kept.AddRange(types.SelectMany(KeyTypes.Reach)
        .Where(each => each.TypeKind is TypeKind.Class or TypeKind.Struct && !KeyTypes.IsPlatform(each))
        .Where(compilation.CanName)
        .Select(each => each.GlobalName()));
}
