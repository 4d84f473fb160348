namespace Springwood.Components;

/// <summary>What happens to an object of one class after a registration has made it.</summary>
internal sealed class ClassLifecycle
{
    private readonly Binding _binding;
    private IComponentPostProcessor[]? _processors;

    public ClassLifecycle(Binding binding, Type type)
    {
        _binding = binding;
        Type = type;
        Info = new(binding.Definition, type, binding);
        IsAdvised = binding.Context.Advice?.IsAdvised(type) == true;
        var members = MarkedMembers.Of(type);
        var factory = binding.Definition.Attributes.Find<FactoryAttribute>();
        Starters = WithNamed(members.Starters, factory?.InitMethod);

        // Disposal follows in any case, and must happen once.
        bool isDisposable = type.IsAssignableTo(typeof(IDisposable)) || type.IsAssignableTo(typeof(IAsyncDisposable));
        Stoppers = Array.FindAll(
            WithNamed(members.Stoppers, factory?.DestroyMethod),
            member => !(isDisposable && member is { Name: "Dispose" or "DisposeAsync", Parameters: [] }));
    }

    public Type Type { get; }

    public ComponentInfo Info { get; }

    public bool IsAdvised { get; }

    public ComponentMember[] Starters { get; }

    public ComponentMember[] Stoppers { get; }

    public MemberInjection[] Injections => field ??= PlanInjections();

    public IComponentPostProcessor[] Processors => _processors ?? FindProcessors();

    /// <summary>Whether a post-processor wants to hear of its destruction.</summary>
    public bool IsWatched { get; private set; }

    /// <summary>Whether a post-processor may supply the object, so that its constructor is never called.</summary>
    public bool MayBeSupplied => Processors.Any(processor => ProcessorProbe.IsOwn(processor.BeforeInstantiation));

    /// <summary>The post-processors, if they have been worked out.</summary>
    public IComponentPostProcessor[] KnownProcessors => _processors ?? [];

    private ComponentMember[] WithNamed(ComponentMember[] members, string? name)
    {
        if (name is null || members.Any(member => member.Name == name))
        {
            return members;
        }

        if (ClassModel.Of(Type).Method(name) is { } method)
        {
            return [.. members, method];
        }

        // The product's own class may have it.
        return Type.IsAbstract
            ? members
            : throw new InvalidOperationException($"{Info} has no method {name}() for its {_binding.Definition.Origin} to call.");
    }

    private IComponentPostProcessor[] FindProcessors()
    {
        var all = _binding.Context.Processors;
        var found = all.For(_binding.Plan, Info);
        IsWatched = found.Any(processor => ProcessorProbe.IsOwn(processor.BeforeDestruction));
        if (all.IsComplete)
        {
            _processors = found;
        }

        return found;
    }

    private MemberInjection[] PlanInjections()
    {
        List<ComponentMember> members = [.. MarkedMembers.Of(Type).Injected];
        if (_binding.Definition.HasValues)
        {
            members.AddRange(PropertiesWithValues(members));
        }

        return MemberInjection.Plan(Type, members, new DependencyPlanner(_binding.Context.Registry, _binding));
    }

    /// <summary>The properties for those of the definition's values that no parameter or injected member takes.</summary>
    private List<ComponentMember> PropertiesWithValues(List<ComponentMember> injected)
    {
        string[] taken =
        [
            .. _binding.Construction.Dependencies.Select(dependency => dependency.Point?.Name ?? ""),
            .. injected.SelectMany(member => member.Parameters.Select(parameter => parameter.Name!).Append(member.Name)),
        ];
        var properties = ClassModel.Of(Type).Properties().Where(property => property.CanWrite).ToList();
        List<ComponentMember> found = [];
        foreach (string name in _binding.Definition.Values.Keys.Except(taken, StringComparer.OrdinalIgnoreCase))
        {
            if (properties.Find(property => property.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) is { } property)
            {
                found.Add(new(property, []));
            }
            else if (!Type.IsAbstract)
            {
                string hint = Hints.For(name, [.. taken, .. properties.Select(each => each.Name)]);
                throw new InvalidOperationException(
                    $"The definition of {Info} has a value for \"{name}\", but there is no such parameter or property.{hint}");
            }
        }

        return found;
    }
}
