using Springwood.Generators.Diagnostics;

namespace Springwood.Generators.Aspects;

/// <summary>The diagnostics of aspects. Those that would leave code without its advice cannot be turned down.</summary>
internal static class AspectRules
{
    public static readonly DiagnosticDescriptor NotAdvisable = Fixed(
        RuleIds.NotAdvisable, "This member cannot be advised", "'{0}' cannot be advised by {1}, because {2}");

    public static readonly DiagnosticDescriptor BadAspect = Fixed(
        RuleIds.BadAspect, "An aspect has hooks, or Invoke and InvokeAsync", "The aspect '{0}' cannot run, because {1}");

    public static readonly DiagnosticDescriptor NoDecorator = Fixed(
        RuleIds.NoDecorator, "No decorator can be generated", "No decorator of '{0}' can be generated, because {1}");

    public static readonly DiagnosticDescriptor IdlePointcut = new(
        RuleIds.IdlePointcut,
        "A pointcut matches nothing",
        "The pointcut of {0} matches no method of this assembly. Check its conditions, or remove it.",
        "Springwood",
        DiagnosticSeverity.Warning,
        isEnabledByDefault: true);

    // A warning, since the method may be an endpoint, where [Mdc] needs no advice.
    public static readonly DiagnosticDescriptor IdleMdc = new(
        RuleIds.IdleMdc,
        "[Mdc] cannot push for this method",
        "[Mdc] does nothing on '{0}' unless that is an endpoint, because {1}",
        "Springwood",
        DiagnosticSeverity.Warning,
        isEnabledByDefault: true);

    /// <summary>A member as these messages name it.</summary>
    public static string Display(ISymbol member) => member.ToDisplayString(SymbolDisplayFormat.CSharpShortErrorMessageFormat);

    private static DiagnosticDescriptor Fixed(string id, string title, string message) => new(
        id, title, message, "Springwood", DiagnosticSeverity.Error, isEnabledByDefault: true,
        customTags: WellKnownDiagnosticTags.NotConfigurable);
}
