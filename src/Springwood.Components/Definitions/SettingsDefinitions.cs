namespace Springwood.Components;

/// <summary>
/// Reads <c>Springwood:Components:Definitions</c>. An entry with a type adds a component, and one without edits one.
/// </summary>
internal sealed class SettingsDefinitions(
    ComponentEnvironment environment, IEnumerable<Type> known, List<ComponentDefinition> declared)
{
    private static readonly string[] OwnKeys =
        ["Enabled", "Definitions", "SchemaFile", "EventQueueSize", "EventQueueWorkers", "Portable"];

    private static readonly string[] Keys =
        ["Type", "Name", "Lifetime", "Scope", "Primary", "Lazy", "Order", "Profile", "DependsOn", "Values"];

    public List<ComponentDefinition> Read()
    {
        var section = environment.Configuration.GetSection(ComponentEnvironment.Section);
        try
        {
            CheckKeys(section, OwnKeys);
            return [.. section.GetSection("Definitions").GetChildren().Select(Read).OfType<ComponentDefinition>()];
        }
        catch (FormatException fault)
        {
            throw new InvalidOperationException(fault.Message);
        }
    }

    private static void CheckKeys(IConfigurationSection section, string[] keys)
    {
        if (section.GetChildren().FirstOrDefault(child => !keys.Contains(child.Key, StringComparer.OrdinalIgnoreCase))
            is { } unknown)
        {
            throw new FormatException(
                $"{unknown.Path} is no setting.{Hints.For(unknown.Key, keys)} There are {string.Join(", ", keys)}.");
        }
    }

    private static T Get<T>(IConfigurationSection entry, string key, T otherwise) =>
        Setting.Of(entry.GetSection(key)) is var setting && SettingsBinder.IsAbsent(setting, typeof(T))
            ? otherwise
            : (T)new SettingsBinder().Read(typeof(T), setting)!;

    [UnconditionalSuppressMessage("Trimming", "IL2072", Justification = Trimming.Kept)]
    private ComponentDefinition? Read(IConfigurationSection entry)
    {
        CheckKeys(entry, Keys);
        string name = entry["Name"] ?? entry.Key;
        string? typeName = entry["Type"]?.Trim();
        var definition = typeName is null ? Existing(entry, name)
            : new ComponentDefinition(FindType(entry, typeName)) { Name = name, Origin = entry.Path, Identity = entry.Path };
        definition.Lifetime = Get(entry, "Lifetime", definition.Lifetime);
        definition.Scope = entry["Scope"] is { Length: > 0 } scope ? scope : definition.Scope;
        definition.IsPrimary = Get(entry, "Primary", definition.IsPrimary);
        definition.IsLazy = Get(entry, "Lazy", definition.IsLazy);
        if (Get<int?>(entry, "Order", null) is { } order)
        {
            definition.Order = order;
        }

        foreach (string other in Get<string[]>(entry, "DependsOn", []))
        {
            definition.DependsOnNames.Add(other);
        }

        foreach (var value in entry.GetSection("Values").GetChildren())
        {
            definition.Values[value.Key] = value;
        }

        if (entry["Profile"] is { } profile)
        {
            Conditions.Apply(new ProfileAttribute(profile), definition, environment);
        }

        return typeName is null ? null : definition;
    }

    private ComponentDefinition Existing(IConfigurationSection entry, string name)
    {
        var named = declared.FindAll(each => each.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        if (named.Count == 0)
        {
            string hint = Hints.For(name, declared.Select(each => each.Name));
            throw new FormatException($"{entry.Path} has no Type, and no component has that name.{hint}");
        }

        var candidates = named.Count == 1 ? named : named.FindAll(each => !each.Inclusion.IsOut);
        return candidates is [var only]
            ? only
            : throw new FormatException($"{entry.Path} has no Type, and several components have that name.");
    }

    // Never Type.GetType: whoever can write a setting must not be able to construct just any class.
    private Type FindType(IConfigurationSection entry, string name) =>
        known.Distinct().Where(type => name.Equals(TypeNames.Of(type), StringComparison.OrdinalIgnoreCase)
            || name.Equals(type.FullName, StringComparison.OrdinalIgnoreCase)
            || name.Equals(type.Name, StringComparison.OrdinalIgnoreCase)).ToList() switch
        {
            [var only] => only,
            [] => throw new FormatException(
                $"{entry.Path}:Type is {Hints.Quote(name)}, which is no known "
                + $"class.{Hints.For(name, known.Select(type => type.Name))} "
                + "Settings can name a [Component], or a class given to AllowInSettings."),
            var several => throw new FormatException(
                $"{entry.Path}:Type could be {string.Join(" or ", several.Select(TypeNames.Of))}. Give the full name."),
        };
}
