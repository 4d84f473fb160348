using System.Runtime.CompilerServices;

namespace Springwood.Components;

/// <summary>
/// Gives each closed use of a hooked open generic a descriptor with a factory. The container cannot compile a call of a
/// <see cref="HookedType"/>'s constructor: it would report that, and make all that depends on it through reflection for good.
/// </summary>
internal sealed class ClosedGenerics
{
    // A generic class may ask for an ever larger type of itself.
    private const int DeepestUse = 16;

    private readonly ILookup<(Type, object?), (int Index, ServiceDescriptor Item)> _registered;
    private readonly HashSet<(Type, object?)> _seen = [];
    private readonly List<Descriptor> _closed = [];

    private ClosedGenerics(IServiceCollection services) =>
        _registered = services.Index().ToLookup(each => (each.Item.ServiceType, each.Item.ServiceKey));

    /// <summary>Adds those that the definitions ask for, each beside its open one, so that lists keep their order.</summary>
    public static void Add(IServiceCollection services, IEnumerable<ComponentPlan> plans)
    {
        if (!RuntimeFeature.IsDynamicCodeCompiled || !services.Any(IsHooked))
        {
            return;
        }

        var generics = new ClosedGenerics(services);
        foreach (var plan in plans.Where(plan => !plan.Definition.IsOpen))
        {
            generics.FollowAll(AskedBy(plan), depth: 0);
        }

        var byOpen = generics._closed.ToLookup(descriptor => descriptor.Open);
        services.ReplaceAll([.. services.SelectMany(descriptor => byOpen[descriptor].Prepend(descriptor))]);
    }

    private static bool IsHooked(ServiceDescriptor descriptor) =>
        descriptor.ServiceType.IsGenericTypeDefinition && descriptor.Class() is HookedType;

    private static IEnumerable<(Type, object?)> AskedBy(ComponentPlan plan)
    {
        var asked = AskedBy(plan.Definition.ImplementationType, plan.IsDeclared);
        return plan.Source.Method is { } method ? asked.Concat(method.Parameters.Select(AskedBy)) : asked;
    }

    private static IEnumerable<(Type, object?)> AskedBy(Type type, bool isDeclared)
    {
        var members = MarkedMembers.Of(type).Injected;
        return Constructors.Of(type, isDeclared).SelectMany(constructor => constructor.GetParameters())
            .Concat(members.SelectMany(member => member.Parameters)).Select(AskedBy)
            .Concat(members.Select(member => (member.Type, (object?)member.FindAttribute<InjectAttribute>()?.Name)));
    }

    private static (Type, object?) AskedBy(ParameterInfo parameter) => parameter.ParameterType.IsGenericType
        ? (parameter.ParameterType, parameter.GetCustomAttribute<FromKeyedServicesAttribute>()?.Key)
        : (parameter.ParameterType, null);

    private void FollowAll(IEnumerable<(Type Type, object? Key)> asked, int depth)
    {
        foreach (var (type, key) in asked)
        {
            var service = TypedValues.ItemOf(type) ?? type;
            if (service is { IsConstructedGenericType: true, ContainsGenericParameters: false } && _seen.Add((service, key)))
            {
                Follow(service, key, depth);
            }
        }
    }

    private void Follow(Type service, object? key, int depth)
    {
        List<(int Index, ServiceDescriptor Open, Type Closed)> fitting = [];
        foreach (var (index, open) in _registered[(service.GetGenericTypeDefinition(), key)])
        {
            if (Generics.TryClose(open.DeclaredType(), service.GenericTypeArguments) is { } closed)
            {
                fitting.Add((index, open, closed));
            }
        }

        if (fitting is [.., var last] && KeepsTheWinner(service, key, last.Index, last.Open))
        {
            foreach (var (_, open, closed) in fitting.Where(each => IsHooked(each.Open)))
            {
                _closed.Add(new(service, open, ((HookedType)open.Class()!).HandOver(closed)));
            }
        }

        if (depth < DeepestUse)
        {
            FollowAll(fitting.SelectMany(each => AskedBy(each.Closed, isDeclared: false)), depth + 1);
        }
    }

    // The container gives the last closed descriptor, and only with none the last open one. That choice must not change.
    private bool KeepsTheWinner(Type service, object? key, int lastOpenIndex, ServiceDescriptor lastOpen)
    {
        var exact = _registered[(service, key)];
        return exact.Any() ? exact.Last().Index > lastOpenIndex : IsHooked(lastOpen);
    }

    /// <summary>One closed use of an open descriptor.</summary>
    internal sealed class Descriptor(Type service, ServiceDescriptor open, Func<IServiceProvider, object?, object> make)
        : ServiceDescriptor(service, open.ServiceKey, make, open.Lifetime)
    {
        public ServiceDescriptor Open => open;
    }
}
