namespace Springwood.Components;

/// <summary>Gathers a container's definitions, and decides which are in.</summary>
[UnconditionalSuppressMessage("Trimming", "IL2067", Justification = Trimming.Kept)]
internal sealed class Selection(ComponentOptions options, List<ComponentCatalog> catalogs, ComponentEnvironment environment)
{
    private readonly Dictionary<object, ComponentDefinition> _byIdentity = [];

    // Components in their own right, which an import does not tie to its importer.
    private readonly HashSet<Type> _independent = [];

    /// <summary>Those that are out too, for the report.</summary>
    public List<ComponentDefinition> All { get; } = [];

    public static bool WaitsForOthers(ComponentDefinition definition) =>
        definition.Attributes.Find<ConditionalOnMissingServiceAttribute>() is not null
            || (definition.Inclusion.Owner is { } owner && WaitsForOthers(owner));

    /// <summary>Reads the classes that are marked or were added in code.</summary>
    public Selection AddDeclared()
    {
        var added = options.Added.Select(each => each.Type).ToHashSet();
        var marked = catalogs.SelectMany(catalog => catalog.Components).Where(type => !added.Contains(type))
            .ToLookup(options.PassesFilters);
        _independent.UnionWith(marked[true]);
        _independent.UnionWith(options.Added.Where(each => each.Configure is null).Select(each => each.Type));
        foreach (var type in marked[true].Where(type => !_byIdentity.ContainsKey(type)))
        {
            Add(Define(type, $"attribute in {type.Assembly.GetName().Name}"));
        }

        foreach (var (type, configure) in options.Added.Where(
            each => each.Configure is not null || !_byIdentity.ContainsKey(each.Type)))
        {
            var definition = Define(type, "code");
            configure?.Invoke(definition);
            definition.Identity = definition.Key is null ? type : (type, definition.Key);
            Add(definition);
        }

        foreach (var type in marked[false].Where(type => !_byIdentity.ContainsKey(type)))
        {
            var filtered = new ComponentDefinition(type, TypeNames.Short(type), []) { Origin = "attribute" };
            filtered.Inclusion.LeaveOut("a filter leaves it out");
            All.Add(filtered);
        }

        return this;
    }

    /// <summary>Adds the settings and the sources, runs the hooks, and last of all sees which services are missing.</summary>
    public Selection Complete(IEnumerable<ServiceDescriptor> services, bool ownsSettings)
    {
        var known = catalogs.SelectMany(catalog => catalog.Components).Concat(options.Allowed)
            .Concat(options.Added.Select(a => a.Type));
        if (ownsSettings)
        {
            foreach (var definition in new SettingsDefinitions(environment, known, All).Read())
            {
                Add(definition);
            }
        }

        var hooks = DefinitionHooks.Make(options.Hooks, All, services, environment);
        foreach (var source in hooks.OfType<IDefinitionSource>())
        {
            AddFrom(source, [.. source.Load(environment)]);
        }

        foreach (var processor in hooks.OfType<IDefinitionProcessor>()
            .OrderBy(each => ClassModel.Of(each.GetType()).Attributes.Find<OrderAttribute>()?.Value ?? each.Order))
        {
            Edit(processor);
        }

        DecideTheRest([.. services.Where(d => !d.IsKeyedService).Select(d => d.ServiceType)]);
        return this;
    }

    private static ComponentDefinition Define(Type type, string origin)
    {
        var definition = new ComponentDefinition(type) { Origin = origin };
        if (ComponentCatalog.Of(type.Assembly).Settings.TryGetValue(type, out var settings))
        {
            definition.Source = new() { Settings = settings, Factory = (services, _) => settings.Resolve(services) };
        }

        return definition;
    }

    private static ComponentDefinition Define(ComponentDefinition owner, ComponentMember method)
    {
        var home = method.Info.DeclaringType!;
        string signature = $"{method.Name}({string.Join(',', method.Parameters.Select(parameter => parameter.Name))})";
        bool isPerPoint = method.Parameters.Any(parameter => parameter.ParameterType == typeof(InjectionPoint));
        var definition = new ComponentDefinition(
            method.IsAsync ? method.Type.GenericTypeArguments[0] : method.Type, method.Name, method.Attributes)
        {
            Identity = (owner.Identity, method.Info),
            Origin = $"factory method {method}",
            Source = new()
            {
                Method = method,
                IsPerPoint = isPerPoint,
                Advice = ComponentCatalog.Of(home.Assembly).Advice.GetValueOrDefault((home, signature)),
            },
        };
        definition.Inclusion.Owner = owner;
        if (isPerPoint)
        {
            definition.Lifetime = ServiceLifetime.Transient;
        }

        return definition;
    }

    private void AddFrom(object author, List<ComponentDefinition> definitions)
    {
        foreach (var definition in definitions)
        {
            definition.Origin = definition.Origin == "code" ? TypeNames.Of(author.GetType()) : definition.Origin;
            definition.Identity = definition;
            Add(definition);
        }
    }

    private void Add(ComponentDefinition definition)
    {
        All.Add(definition);
        _byIdentity.TryAdd(definition.Identity, definition);
        foreach (var condition in definition.Attributes.OfType<ConditionAttribute>())
        {
            Conditions.Apply(condition, definition, environment);
        }

        if (definition.Source.Method is not null)
        {
            return;
        }

        foreach (var import in definition.Inclusion.IsOut ? [] : definition.Attributes.OfType<ImportAttribute>())
        {
            Import(import.Type, definition);
        }

        foreach (var method in MarkedMembers.Of(definition.ImplementationType).Factories)
        {
            var product = Define(definition, method);
            Conditions.FollowOwner(product);
            Add(product);
        }
    }

    private void Import(Type type, ComponentDefinition importer)
    {
        if (!_byIdentity.TryGetValue(type, out var known))
        {
            var imported = Define(type, $"imported by {importer.Name}");
            imported.Inclusion.Owner = _independent.Contains(type) ? null : importer;
            Add(imported);
        }
        else if (!Owns(known, importer))
        {
            known.Inclusion.OtherImporters.Add(importer);
        }

        // Classes that import each other must not keep each other in.
        static bool Owns(ComponentDefinition owner, ComponentDefinition? other) =>
            other is not null && (other == owner || Owns(owner, other.Inclusion.Owner));
    }

    private void Edit(IDefinitionProcessor processor)
    {
        var before = All.FindAll(definition => !definition.Inclusion.IsOut);
        List<ComponentDefinition> after = [.. before];
        processor.Process(after, environment);
        foreach (var removed in before.Except(after))
        {
            removed.Inclusion.LeaveOut($"{TypeNames.Of(processor.GetType())} removed it");
        }

        AddFrom(processor, [.. after.Except(before)]);
    }

    private void DecideTheRest(HashSet<Type> registered)
    {
        FollowOwners();
        registered.UnionWith(
            All.Where(each => !each.Inclusion.IsOut && !WaitsForOthers(each)).SelectMany(each => each.ServiceTypes));
        foreach (var definition in All.Where(WaitsForOthers))
        {
            Conditions.FollowOwner(definition);
            Conditions.ApplyMissing(definition, registered);
            registered.UnionWith(definition.Inclusion.IsOut ? [] : definition.ServiceTypes);
        }

        // An importer may have been decided after what it imports.
        FollowOwners();
    }

    private void FollowOwners()
    {
        foreach (var definition in All)
        {
            Conditions.FollowOwner(definition);
        }
    }
}
