using Springwood.Generators.Aspects;
using Springwood.Generators.Emit;

namespace Springwood.Generators.Components;

/// <summary>Finds the misuse of attributes in one class.</summary>
internal sealed class ComponentChecks(Compilation compilation, INamedTypeSymbol type, List<AttributeData> attributes)
{
    private const int Scoped = 1;

    private static readonly string[] MethodMarks = ["PostConstruct", "PreDestroy", "Subscribe", "Scheduled", "Factory", "Inject"];

    private readonly List<Problem> _problems = [];

    /// <summary>The lifetime's number, or null if another attribute may set it.</summary>
    public static int? LifetimeOf(ISymbol symbol, List<AttributeData> attributes)
    {
        if (attributes.Find("Component") is not { } component || !symbol.GetAttributes().Contains(component)
            || component.AttributeClass!.ContainingAssembly.Name != Marks.Namespace)
        {
            return null;
        }

        return component.Named("Scope") is null ? component.Named("Lifetime") as int? ?? 0 : Scoped;
    }

    public bool CanBeSettings()
    {
        var fault = !compilation.CanName(type) ? "it is private, generic or local to its file. Make it internal."
            : type.IsAbstract || type.IsStatic
                || !type.InstanceConstructors.Any(c => c is { Parameters.Length: 0, DeclaredAccessibility: Accessibility.Public })
                ? "the options pattern needs a public constructor without parameters. Add one."
            : null;
        Report(fault, type, ComponentRules.BadClass, "settings");
        return fault is null;
    }

    public List<Problem> Run(IEnumerable<(ISymbol Symbol, List<AttributeData> Attributes)> members)
    {
        if (attributes.Find("Component") is { } component)
        {
            Report(
                type.IsAbstract || type.IsStatic
                    ? "it is abstract or static. Mark a class that derives from it."
                    : Misfit(type, component),
                type,
                ComponentRules.BadClass,
                "a component");
        }

        foreach (var (member, own) in members)
        {
            if (member is IMethodSymbol { MethodKind: not MethodKind.Constructor } method)
            {
                Check(method, own);
            }
            else if (member is not IMethodSymbol && (own.Has("Inject") || own.Has("Injection")))
            {
                Report(InjectionFault(member), member, ComponentRules.BadInjection);
            }
        }

        return _problems;
    }

    private static string? ShapeFault(IMethodSymbol method, string mark) => method switch
    {
        { IsGenericMethod: true } => "it is generic. Remove its type parameters.",
        { MethodKind: not (MethodKind.Ordinary or MethodKind.ExplicitInterfaceImplementation) } =>
            "it is no ordinary method. Move the attribute to one.",
        { IsAsync: true, ReturnsVoid: true } => "nothing can await an 'async void' method. Return a Task.",
        _ when method.Parameters.Any(p => p.RefKind != RefKind.None || p.Type.IsRefLikeType) =>
            "a parameter is passed by reference. Pass it by value.",
        { IsIterator: true } => "the body of an iterator runs only when it is enumerated. Remove 'yield'.",
        _ => FaultForMark(method, mark),
    };

    private static string? InjectionFault(ISymbol member) => member switch
    {
        { IsStatic: true } => "it is static. Make it an instance member.",
        IPropertySymbol { IsIndexer: true } => "it is an indexer. Use a property.",
        IPropertySymbol { SetMethod: null } => "it has no setter. Add 'private set' or 'init'.",
        _ => null,
    };

    private static string? FaultForMark(IMethodSymbol method, string mark) =>
        mark switch
        {
            "PostConstruct" or "PreDestroy" or "Inject" when method.IsStatic => "it is static. Make it an instance method.",
            "PreDestroy" or "PostConstruct" or "Scheduled"
                when method.Parameters.Length > 1 || !method.Parameters.All(Marks.IsToken) =>
                "it can take nothing but a CancellationToken. Inject the rest into the class.",
            "Inject" when Marks.IsTask(method.ReturnType) =>
                "injection cannot be awaited. Move that work to a [PostConstruct] method.",
            "Subscribe" when method.Parameters.Length is not (1 or 2) || !method.Parameters.Skip(1).All(Marks.IsToken) =>
                "it must take the event, and after that nothing but a CancellationToken.",
            "Factory" when Returns.ResultOf(method) is not { IsReferenceType: true } =>
                "it returns no class or interface. Return the product.",
            "Factory" when method.ContainingType.IsGenericType => "its class is generic. Move it to one that is not.",
            _ => null,
        };

    private static string? MissingMethod(ITypeSymbol product, AttributeData factory) =>
        product is INamedTypeSymbol { IsSealed: true } known && known.Locations.Any(place => place.IsInSource)
        && new[] { factory.Named("InitMethod"), factory.Named("DestroyMethod") }.OfType<string>()
            .FirstOrDefault(name =>
                !known.AndBaseTypes().Concat(known.AllInterfaces).Any(each => each.GetMembers(name).Length > 0)) is { } missing
            ? $"'{product.Name}' has no method '{missing}'. Name one that it has."
            : null;

    private static string? Misfit(ITypeSymbol product, AttributeData component) =>
        component.NamedArguments.Where(pair => pair is { Key: "ServiceTypes", Value.IsNull: false })
            .SelectMany(pair => pair.Value.Values)
            .Select(value => value.Value).OfType<INamedTypeSymbol>().FirstOrDefault(service => product is INamedTypeSymbol named
                && !named.AndBaseTypes().Concat(named.AllInterfaces)
                    .Any(each => SymbolEqualityComparer.Default.Equals(each.OriginalDefinition, service.OriginalDefinition)))
            is { } misfit ? $"it is no '{misfit.Name}'. Implement that, or remove it from ServiceTypes." : null;

    private void Check(IMethodSymbol method, List<AttributeData> own)
    {
        foreach (var mark in MethodMarks.Where(own.Has))
        {
            var fault = ShapeFault(method, mark) ?? (mark != "Factory" ? null
                : Misfit(Returns.ResultOf(method)!, own.Find(mark)!)
                    ?? MissingMethod(Returns.ResultOf(method)!, own.Find(mark)!));
            Report(fault, method, ComponentRules.BadMethod, mark);
        }

        if (Marks.IsTask(method.ReturnType) && (own.Has("PostConstruct") || own.Has("Factory")))
        {
            ISymbol owner = own.Has("Factory") ? method : type;
            var marks = own.Has("Factory") ? own : attributes;
            var why = LifetimeOf(owner, marks) switch
            {
                Scoped => "scoped",
                2 => "transient",
                _ when !marks.Has("Component") => null,
                _ when marks.Has("Lazy") => "lazy",
                _ => type.IsGenericType ? "generic" : null,
            };
            Report(why, method, ComponentRules.NotEager, owner.Name);
        }

        foreach (var schedule in method.GetAttributes()
            .Where(attribute => attribute.AttributeClass.Is(Marks.Namespace, "ScheduledAttribute")))
        {
            Report(ScheduleCheck.FaultOf(schedule), method, ComponentRules.BadSchedule);
        }
    }

    private void Report(string? fault, ISymbol symbol, DiagnosticDescriptor rule, params string[] before)
    {
        if (fault is not null)
        {
            _problems.Add(Problem.At(symbol.Locations.FirstOrDefault(), rule, [symbol.Name, .. before, fault]));
        }
    }
}
