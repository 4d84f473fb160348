using Springwood.Generators.Emit;

namespace Springwood.Generators.Loggers;

/// <summary>One use of <c>[Log]</c>, as the user wrote it. It holds symbols, so it never enters a cached model.</summary>
/// <param name="target">The type or property.</param>
/// <param name="chain">The attribute on it, then any on that one's class, up to <c>[Log]</c> itself.</param>
internal sealed class LogRequest(ISymbol target, AttributeData[] chain)
{
    public const string GeneratorName = "Springwood.Generators";

    public ISymbol Target => target;

    /// <summary>The attribute that stands on the target.</summary>
    public AttributeData Attribute => chain[0];

    public bool IsDirect => chain.Length == 1;

    public IPropertySymbol? Property => target as IPropertySymbol;

    /// <summary>The type that gets the logger.</summary>
    public INamedTypeSymbol Owner => target as INamedTypeSymbol ?? target.ContainingType;

    public bool HasName => Log.ConstructorArguments.Length > 0 || Name is not null;

    public string? Name => NameOf(LogMarks.Aliased(chain, "Name") ?? LogMarks.Aliased(chain, "Type")
        ?? Log.ConstructorArguments.Select(each => each.Value).FirstOrDefault());

    public bool HasMember => Named("Member") is not null || Log.NamedArguments.Any(argument => argument.Key == "Member");

    public string Member => HasMember ? WithoutAt(Named("Member") as string ?? "") : "Log";

    public bool RuntimeType => Named("RuntimeType") is true;

    public Location Location => Attribute.ApplicationSyntaxReference?.GetSyntax().GetLocation() ?? target.Locations[0];

    /// <summary>The category that <c>ILogger&lt;T&gt;</c> has for the owner.</summary>
    public string Category => CategoryOf(Owner);

    private AttributeData Log => chain[chain.Length - 1];

    public static LogRequest? Of(ISymbol symbol)
    {
        if (symbol is not (INamedTypeSymbol { TypeKind: TypeKind.Class or TypeKind.Struct } or IPropertySymbol)
            || LogMarks.Find(symbol) is not { } chain)
        {
            return null;
        }

        var request = new LogRequest(symbol, chain);
        return LogMarks.IsMeant(request, chain) ? request : null;
    }

    /// <summary>Analyzers run after generators, and must not take our own members for the user's.</summary>
    public static bool IsGenerated(ISymbol member) =>
        member.Attribute("System.CodeDom.Compiler", "GeneratedCodeAttribute") is { ConstructorArguments.Length: 2 } mark
        && mark.ConstructorArguments[0].Value is GeneratorName;

    private static string CategoryOf(INamedTypeSymbol type)
    {
        var names = new Stack<string>();
        for (ISymbol part = type; part is not (null or INamespaceSymbol { IsGlobalNamespace: true }); part = part.ContainingSymbol)
        {
            names.Push(part.Name);
        }

        return string.Join(".", names);
    }

    private static string? NameOf(object? given) => given is INamedTypeSymbol type ? CategoryOf(type) : given as string;

    private static string WithoutAt(string name) => name.StartsWith("@", StringComparison.Ordinal) ? name.Substring(1) : name;

    private object? Named(string key) =>
        LogMarks.Aliased(chain, key) ?? Log.NamedArguments.FirstOrDefault(argument => argument.Key == key).Value.Value;
}
