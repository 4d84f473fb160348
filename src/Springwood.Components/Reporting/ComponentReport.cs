using System.Globalization;

namespace Springwood.Components;

/// <summary>Every component, in or out, and every ordinary service that Springwood makes. Take it from the container.</summary>
public sealed class ComponentReport
{
    private readonly ComponentContext _context;

    internal ComponentReport(ComponentContext context) => _context = context;

    /// <summary>The entries as they are now.</summary>
    public IReadOnlyList<ComponentReportEntry> Entries
    {
        get
        {
            var registry = _context.Registry;
            var bound = registry.Bound.ToLookup(binding => binding.Definition);
            var plans = registry.Components.Select(registry.PlanOf).Union(registry.Plans.Where(plan => plan.IsManaged));
            return [.. plans.Select(plan => Describe(plan, bound[plan.Definition]))];
        }
    }

    /// <summary>The JSON schema of the <c>[Settings]</c> classes.</summary>
    public string SettingsSchema => Components.SettingsSchema.Of(_context.Registry.Components);

    /// <summary>A line for each entry.</summary>
    public override string ToString() => string.Join('\n', Entries);

    private static ComponentReportEntry Describe(ComponentPlan plan, IEnumerable<Binding> bindings)
    {
        var definition = plan.Definition;
        List<string> reasons = [.. definition.Inclusion.Reasons];
        if (plan.IsReplaced)
        {
            reasons.Add("another was registered in its place");
        }

        return new()
        {
            Name = definition.Name,
            ImplementationType = definition.ImplementationType,
            ServiceTypes = [.. definition.ServiceTypes],
            Lifetime = plan.Lifetime,
            Origin = definition.Origin,
            IsIncluded = !definition.Inclusion.IsOut,
            Reasons = reasons,
            ProcessedBy = [.. bindings.SelectMany(ProcessorsOf).Distinct().Select(TypeNames.Short)],
            StartTime = bindings.Max(binding => binding.StartTime),
        };
    }

    private static IEnumerable<Type> ProcessorsOf(Binding binding) =>
        binding.Lifecycles.SelectMany(lifecycle => lifecycle.KnownProcessors).Select(processor => processor.GetType())
            .Concat(binding.Decorations.Select(decoration => decoration.By));
}

/// <summary>One component or service of a <see cref="ComponentReport"/>.</summary>
public sealed class ComponentReportEntry
{
    internal ComponentReportEntry()
    {
    }

    /// <summary>Its name.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>Its class, or the type that its factory declares.</summary>
    public Type ImplementationType { get; internal init; } = typeof(object);

    /// <summary>The types that it is registered under.</summary>
    public IReadOnlyList<Type> ServiceTypes { get; internal init; } = [];

    /// <summary>How long an instance lives.</summary>
    public ServiceLifetime Lifetime { get; internal init; }

    /// <summary>Where it came from.</summary>
    public string Origin { get; internal init; } = "";

    /// <summary>Whether it is registered.</summary>
    public bool IsIncluded { get; internal init; }

    /// <summary>What each of its conditions said.</summary>
    public IReadOnlyList<string> Reasons { get; internal init; } = [];

    /// <summary>The post-processors and decorators that apply to it, in order.</summary>
    public IReadOnlyList<string> ProcessedBy { get; internal init; } = [];

    /// <summary>How long a singleton took to start, with what it was the first to need. Null until it has started.</summary>
    public TimeSpan? StartTime { get; internal init; }

    /// <summary>The entry as one line.</summary>
    public override string ToString() =>
        string.Create(CultureInfo.InvariantCulture, $"{(IsIncluded ? "in " : "out")} {Name}: {Lifetime}, {Origin}")
            + (StartTime is { } time
                ? string.Create(CultureInfo.InvariantCulture, $", started in {time.TotalMilliseconds:0.0} ms")
                : "")
            + (ProcessedBy.Count > 0 ? $", processed by {string.Join(", ", ProcessedBy)}" : "")
            + (Reasons.Count > 0 ? $" ({string.Join("; ", Reasons)})" : "");
}
