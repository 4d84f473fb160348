namespace Springwood.Components;

/// <summary>Works out, once, where each injection point of a component gets its value.</summary>
/// <param name="container">The container.</param>
/// <param name="owner">The component, or null for an object that the user made.</param>
internal sealed class DependencyPlanner(IDependencySource container, BoundComponent? owner)
{
    // An ordinary registration keeps the container's own rules, or another of its constructors might be chosen.
    private bool IsDeclared => owner is null || owner.Plan.IsDeclared;

    public Dependency Plan(InjectionPoint point)
    {
        if (owner is not null && owner.Definition.TryGetValue(point.Name, out object? given))
        {
            return Given(point, given);
        }

        if (point.FindAttribute<InjectionAttribute>() is { } source)
        {
            return new(point, scope => source.GetValue(point, scope), []);
        }

        if (owner?.Key is { } own && point.FindAttribute<ServiceKeyAttribute>() is not null)
        {
            return point.Type.IsInstanceOfType(own) ? Dependency.Constant(point, own)
                : Dependency.Failed(point, $"The service key is a {own.GetType()}, which does not fit {point}.");
        }

        if (point.Type == typeof(InjectionPoint) && owner?.Plan.Source.IsPerPoint == true)
        {
            return new(point, _ => Step.Top!.Point, []);
        }

        object? key = point.FindAttribute<InjectAttribute>()?.Name ?? point.FindAttribute<FromKeyedServicesAttribute>() switch
        {
            { LookupMode: ServiceKeyLookupMode.InheritKey } => owner?.Key,
            var keyed => keyed?.Key,
        };
        var found = Find(point, point.Type, key);
        return found.IsMissing && (IsDeclared ? point.IsOptional : point.HasDefault)
            ? Dependency.Constant(point, InjectionPoint.Absent)
            : found;
    }

    private Dependency Given(InjectionPoint point, object? value)
    {
        try
        {
            string? text = value as string ?? (value as IConfigurationSection)?.Value;
            if (text is not null && !SettingsBinder.ReadsText(point.Type))
            {
                return Find(point, point.Type, Expand(text, point));
            }

            return Dependency.Constant(point, value switch
            {
                IConfigurationSection section => ReadWhole(point, section),
                string given => SettingsBinder.Parse(point.Type, Expand(given, point), "The value"),
                _ when value is null || point.Type.IsInstanceOfType(value) => value,
                _ => throw new FormatException($"Its definition gives it a {TypeNames.Of(value.GetType())}."),
            });
        }
        catch (FormatException fault)
        {
            return Dependency.Failed(point, $"Cannot inject {point}. {fault.Message}");
        }
    }

    // Nothing else reads a definition's section, so a key that is left over is a mistake.
    private object? ReadWhole(InjectionPoint point, IConfigurationSection section)
    {
        var binder = new SettingsBinder { Expand = text => Expand(text, point) };
        object? value = binder.Read(point.Type, Setting.Of(section));
        return binder.Unknown is [var first, ..] ? throw new FormatException(first) : value;
    }

    private string Expand(string text, InjectionPoint point) => SettingText.FillKnown(
        text,
        container.Settings,
        key => container.Warn($"The value for {point} has ${{{key}}}, which stays as it is, since there is no such setting."));

    private Dependency Find(InjectionPoint point, Type type, object? key)
    {
        var registered = container.All(type, key);
        if (IsDeclared && key is string name && registered.Length == 0
            && container.Named(type, name) is { Length: > 0 } named)
        {
            return Choose(point, type, named);
        }

        var item = TypedValues.ItemOf(type);
        if (registered.Length == 0 && item is not null && IsDeclared && Compose(point, type, item, key) is { } composed)
        {
            return composed;
        }

        if (registered is [.., { Definition.IsComponent: true }] && IsDeclared)
        {
            return Choose(point, type, [.. registered.Where(binding => binding.Definition.IsComponent)]);
        }

        if (container.Has(type, key))
        {
            BoundComponent[] items = registered.Length == 0 && item is not null ? container.All(item, key) : [];
            var targets = registered.Length > 0 ? [registered[^1]] : items;
            return new(point, key is null ? scope => scope.GetService(type) : scope => scope.GetKeyedService(type, key), targets);
        }

        if (key is null && IsDeclared && container.FindInjectionFactory(type) is { } make)
        {
            return new(point, scope => make(point, scope), []);
        }

        string fault = $"Nothing is registered as {TypeNames.Of(type)}{(key is null ? "" : $" with the name \"{key}\"")}, "
            + $"which {point} needs. {container.Hint(type, key)}";
        return Dependency.Failed(point, fault) with { IsMissing = true };
    }

    private Dependency Choose(InjectionPoint point, Type type, BoundComponent[] candidates)
    {
        // A component that wraps another of its own type does not mean itself.
        candidates = Narrow(candidates, binding => binding != owner);
        candidates = Narrow(candidates, binding => binding.Definition.IsPrimary);
        candidates = Narrow(
            candidates, binding => binding.Name.Equals(point.Name.TrimStart('_'), StringComparison.OrdinalIgnoreCase));
        return candidates is [var only] ? new(point, scope => only.Resolve(scope, type), candidates) : Dependency.Failed(
            point,
            $"{TypeNames.Of(type)} is ambiguous for {point}: it could be {string.Join(" or ", candidates.Select(c => c.Label))}. "
            + $"Mark exactly one [Primary], name one with [Inject(\"{candidates[0].Name}\")], or ask for a list.");

        static BoundComponent[] Narrow(BoundComponent[] all, Predicate<BoundComponent> test) =>
            Array.FindAll(all, test) is { Length: > 0 } some ? some : all;
    }

    private Dependency? Compose(InjectionPoint point, Type type, Type item, object? key)
    {
        var values = TypedValues.Of(item);
        var kind = type.IsArray ? null : type.GetGenericTypeDefinition();
        if (kind == typeof(Lazy<>) || kind == typeof(Func<>))
        {
            var inner = Find(point, item, key);
            if (inner.Fault is not null)
            {
                return inner;
            }

            return kind == typeof(Lazy<>)
                ? inner with { Get = scope => values.Lazy(inner.Get, scope), IsDeferred = true }
                : new CurrentScopeFunc(container, owner, inner, values).AsDependency();
        }

        if (type.GenericTypeArguments.Length == 2)
        {
            var named = container.AllNamed(item).Where(binding => binding != owner).ToArray();
            return named.GroupBy(binding => binding.Name, StringComparer.OrdinalIgnoreCase).FirstOrDefault(g => g.Count() > 1)
                is { } same
                ? Dependency.Failed(
                    point, $"Several components for {point} are named \"{same.Key}\". Give each a name of its own.")
                : new(point, scope => values.Dictionary(named.Select(b => (b.Name, Get(b, scope)))), named);
        }

        var all = container.All(item, key);
        bool isList = !type.IsArray && (kind == typeof(List<>) || kind == typeof(IList<>) || kind == typeof(ICollection<>));
        if (all.Contains(owner) && Array.TrueForAll(all, binding => binding.Plan.IsManaged))
        {
            all = Array.FindAll(all, binding => binding != owner);
            return new(point, scope => values.Collect(all.Select(binding => binding.Resolve(scope, item)), isList), all);
        }

        return new(point, scope => values.Collect(values.All(scope, key), isList), all);

        object? Get(BoundComponent binding, IServiceProvider scope) =>
            binding.Plan.IsManaged ? binding.Resolve(scope, item) : scope.GetKeyedService(item, binding.Key);
    }
}
