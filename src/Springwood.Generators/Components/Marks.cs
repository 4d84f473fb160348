using Springwood.Generators.Emit;

namespace Springwood.Generators.Components;

/// <summary>Finds the attributes of components on a symbol, also through other attributes.</summary>
internal static class Marks
{
    public const string Namespace = "Springwood.Components";

    private static readonly string[] OfCalledMethods = ["Subscribe", "Scheduled", "MessageListener", "Factory"];

    private static readonly string[] OfComponents =
        ["Primary", "Lazy", "DependsOn", "Import", "Condition", "ConditionalOnMissingService"];

    /// <summary>The symbol's attributes, then those on their classes, nearest first.</summary>
    public static List<AttributeData> Of(ISymbol symbol)
    {
        List<AttributeData> found = [.. symbol.GetAttributes().Where(attribute => attribute.AttributeClass is not null)];
        var seen = new HashSet<ISymbol>(SymbolEqualityComparer.Default);
        for (var i = 0; i < found.Count; i++)
        {
            if (found[i].AttributeClass is { } type && !IsPlatform(type) && seen.Add(type))
            {
                found.AddRange(type.AndBaseTypes().TakeWhile(each => !IsPlatform(each)).SelectMany(each => each.GetAttributes()));
            }
        }

        return found;
    }

    /// <summary>The nearest attribute that is, or derives from, one of Springwood's.</summary>
    public static AttributeData? Find(this List<AttributeData> attributes, string name) =>
        attributes.Find(attribute => attribute.IsA(name));

    public static bool Has(this List<AttributeData> attributes, string name) => attributes.Find(name) is not null;

    public static bool IsA(this AttributeData attribute, string name) =>
        attribute.AttributeClass?.AndBaseTypes().Any(type => type.Is(Namespace, name + "Attribute")) == true;

    public static bool IsOurs(this AttributeData attribute) =>
        attribute.AttributeClass?.AndBaseTypes().Any(type => type.ContainingAssembly?.Name == Namespace) == true;

    /// <summary>Whether it has its method called though no code asks for that.</summary>
    public static bool HasMethodCalled(this AttributeData attribute) => OfCalledMethods.Any(attribute.IsA);

    /// <summary>Whether it says how a component is registered, and so does nothing on any other class or method.</summary>
    public static bool ActsOnlyOnComponents(this AttributeData attribute) => OfComponents.Any(attribute.IsA);

    /// <summary>
    /// Whether a post-processor may well look for it: it is neither .NET's nor a test tool's, nor acted on at compile time.
    /// </summary>
    public static bool IsCustom(this AttributeData attribute) => attribute.AttributeClass is { TypeKind: TypeKind.Class } type
        && !IsPlatform(type) && !type.AndBaseTypes().Any(each => each.Is("Springwood", "AspectAttribute"));

    public static bool IsPlatform(ITypeSymbol type) => type.ContainingAssembly?.Name is not { } name
        || name is "Springwood.Core" or "Springwood.Aspects" or "Springwood.Logging" or Namespace or "mscorlib" or "netstandard"
        || ((name.StartsWith("System.", StringComparison.Ordinal) || name.StartsWith("Microsoft.", StringComparison.Ordinal))
            && !type.ContainingAssembly.Identity.PublicKeyToken.IsEmpty)
        || name.StartsWith("xunit", StringComparison.Ordinal);

    public static bool IsTask(ITypeSymbol type) =>
        type.Is("System.Threading.Tasks", "Task") || type.Is("System.Threading.Tasks", "ValueTask");

    public static bool IsToken(IParameterSymbol parameter) => parameter.Type.Is("System.Threading", "CancellationToken");
}
