namespace Springwood.Generators.Components;

/// <summary>The diagnostics of components, events and schedules.</summary>
internal static class ComponentRules
{
    public static readonly DiagnosticDescriptor BadClass =
        Error("SW0201", "The class cannot be a component", "'{0}' cannot be {1}, because {2}");

    public static readonly DiagnosticDescriptor BadInjection = Error(
        "SW0202", "The member cannot be injected", "'{0}' cannot be injected, because {1}");

    public static readonly DiagnosticDescriptor BadMethod = Error(
        "SW0203", "The method does not suit its attribute", "'{0}' cannot have [{1}], because {2}");

    public static readonly DiagnosticDescriptor NotEager = Error(
        "SW0204",
        "Only an eager singleton can start asynchronously",
        "'{0}' is asynchronous, but nothing can await it, because '{1}' is {2}. Make it an eager singleton, or the method "
        + "synchronous.");

    public static readonly DiagnosticDescriptor Cycle = Error(
        "SW0205",
        "Constructors form a cycle",
        "There is a cycle: {0}. Take the parameter '{1}' as Lazy<T> or Func<T>, or let singletons refer to each other through "
        + "[Inject] properties.");

    public static readonly DiagnosticDescriptor Captive = Error(
        "SW0206",
        "A singleton holds a scoped component",
        "The singleton '{0}' would hold the scoped '{1}' for good, through the parameter '{2}'. Make '{0}' scoped, or inject "
        + "IServiceScopeFactory.");

    public static readonly DiagnosticDescriptor BadSchedule =
        Error("SW0207", "The schedule is invalid", "The schedule of '{0}' is invalid: {1}");

    public static readonly DiagnosticDescriptor IdleAttribute = new(
        "SW0208",
        "The attribute has no effect here",
        "[{0}] has no effect on '{1}', because {2}",
        "Springwood",
        DiagnosticSeverity.Warning,
        isEnabledByDefault: true);

    private static DiagnosticDescriptor Error(string id, string title, string message) =>
        new(id, title, message, "Springwood", DiagnosticSeverity.Error, isEnabledByDefault: true);
}
