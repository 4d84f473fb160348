using Springwood.Generators.Emit;

namespace Springwood.Generators.Secrets;

/// <summary>
/// Finds the secrets among the tags that Microsoft.Extensions.Telemetry's generator makes of a <c>[LoggerMessage]</c> parameter.
/// It takes objects apart, and makes text of them, before any logger has the call. So they must be known by their names.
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
        var name = NameOf(parameter);
        if (mark is not null || (IsMadeText(parameter.Type) && SecretTypes.Holds(parameter.Type, compilation)))
        {
            tags._found.Add((name, mark ?? SecretMarks.Plain));
        }

        if (parameter.Attribute(Logging, Expands) is { } expands)
        {
            var prefix = expands.Named("OmitReferenceName") is true ? "" : name + ".";
            tags.ReadMembers(parameter.Type, prefix, mark, expands.Named("Transitive") is true);
        }

        return tags._found;
    }

    private static string NameOf(ISymbol symbol) =>
        symbol.Attribute(Logging, "TagNameAttribute")?.ConstructorArguments.FirstOrDefault().Value as string ?? symbol.Name;

    private static bool IsMadeText(ITypeSymbol type) => type.SpecialType != SpecialType.System_String;

    private void ReadMembers(ITypeSymbol type, string prefix, string? outerMark, bool isTransitive)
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
            ReadProperty(property, prefix, outerMark, isTransitive);
        }

        _path.Remove(type);
    }

    private void ReadProperty(IPropertySymbol property, string prefix, string? outerMark, bool isTransitive)
    {
        var mark = SecretMarks.Of(property, compilation) ?? outerMark;
        if (mark is null && !SecretTypes.Holds(property.Type, compilation))
        {
            return;
        }

        var name = prefix + NameOf(property);
        _found.Add((name, mark ?? SecretMarks.Plain));
        var expands = property.Attribute(Logging, Expands);
        if (expands is not null || (isTransitive && !SecretTypes.IsPlatform(property.Type)))
        {
            ReadMembers(property.Type, name + ".", mark, isTransitive || expands?.Named("Transitive") is true);
        }
    }
}
