using Springwood.Generators.Emit;

namespace Springwood.Generators.Secrets;

/// <summary>
/// Finds the secrets among the tags that Microsoft.Extensions.Telemetry's generator makes of a <c>[LoggerMessage]</c> parameter.
/// It takes objects apart, and makes text of structs and collections, before a logger has the call. So their names must tell.
/// </summary>
internal sealed class TelemetryTags(Compilation compilation)
{
    private const string Logging = "Microsoft.Extensions.Logging";
    private const string Expands = "LogPropertiesAttribute";

    private readonly List<(string Name, string Mark)> _found = [];
    private readonly HashSet<ITypeSymbol> _path = new(SymbolEqualityComparer.Default);

    public static IEnumerable<(string Name, string Mark)> Of(IParameterSymbol parameter, Compilation compilation)
    {
        if (compilation.GetTypesByMetadataName(Logging + ".LoggerMessageState").IsEmpty)
        {
            return [];
        }

        var tags = new TelemetryTags(compilation);
        var mark = SecretMarks.In(parameter.GetAttributes(), compilation);
        var names = NamesOf(parameter, [""]);
        tags.Note(names, parameter.Type, mark);
        if (parameter.Attribute(Logging, Expands) is { } expands)
        {
            var prefixes = expands.Named("OmitReferenceName") is true ? [""] : PrefixesOf(names);
            tags.ReadMembers(parameter.Type, prefixes, mark, expands.Named("Transitive") is true);
        }

        return tags._found;
    }

    // That generator heeds [TagName] in some places only, so both names count.
    private static string[] NamesOf(ISymbol symbol, string[] prefixes)
    {
        var given = symbol.Attribute(Logging, "TagNameAttribute")?.ConstructorArguments.FirstOrDefault().Value as string;
        string[] names = given is null ? [symbol.Name] : [symbol.Name, given];
        return [.. from prefix in prefixes from name in names select prefix + name];
    }

    private static string[] PrefixesOf(string[] names) => [.. names.Select(name => name + ".")];

    private void Note(string[] names, ITypeSymbol type, string? mark)
    {
        // Any other object reaches the logger as it is, and has its secrets taken out there.
        var isMadeText = type.IsValueType
            || type.AllInterfaces.Any(face => face.SpecialType == SpecialType.System_Collections_IEnumerable);
        if (mark is not null || (isMadeText && SecretTypes.Holds(type, compilation)))
        {
            _found.AddRange(names.Select(name => (name, mark ?? SecretMarks.Plain)));
        }
    }

    private void ReadMembers(ITypeSymbol type, string[] prefixes, string? outerMark, bool isTransitive)
    {
        if (type is INamedTypeSymbol { OriginalDefinition.SpecialType: SpecialType.System_Nullable_T } nullable)
        {
            type = nullable.TypeArguments[0];
        }

        if (type is not INamedTypeSymbol named || !_path.Add(type))
        {
            return;
        }

        var properties = named.AndBaseTypes().Concat(named.TypeKind == TypeKind.Interface ? named.AllInterfaces : [])
            .SelectMany(each => each.GetMembers().OfType<IPropertySymbol>())
            .Where(property => property is { IsStatic: false, IsIndexer: false, DeclaredAccessibility: Accessibility.Public });
        foreach (var property in properties)
        {
            ReadProperty(property, prefixes, outerMark, isTransitive);
        }

        _path.Remove(type);
    }

    private void ReadProperty(IPropertySymbol property, string[] prefixes, string? outerMark, bool isTransitive)
    {
        var mark = SecretMarks.Of(property, compilation) ?? outerMark;
        if (mark is null && !SecretTypes.Holds(property.Type, compilation))
        {
            return;
        }

        var names = NamesOf(property, prefixes);
        Note(names, property.Type, mark);
        var expands = property.Attribute(Logging, Expands);
        if (expands is not null || (isTransitive && !SecretTypes.IsPlatform(property.Type)))
        {
            ReadMembers(property.Type, PrefixesOf(names), mark, isTransitive || expands?.Named("Transitive") is true);
        }
    }
}
