namespace Springwood.Components;

/// <summary>Builds a container's post-processors, and sees that what they depend on is processed too.</summary>
internal sealed class Processors(ComponentContext context, Binding[] bindings)
{
    private readonly HashSet<Binding> _begun = [];
    private readonly List<(Instance Instance, Binding[] Waiting)> _madeEarly = [];
    private readonly List<(Binding Binding, IComponentPostProcessor Processor)> _built = [];

    public bool IsComplete { get; private set; }

    /// <summary>Those that have been built, in order.</summary>
    public IComponentPostProcessor[] All { get; private set; } = [];

    public void Build()
    {
        foreach (var binding in bindings)
        {
            Build(binding);
        }

        IsComplete = true;
        foreach (var (instance, waiting) in _madeEarly)
        {
            CatchUp(instance, waiting);
        }

        _madeEarly.Clear();
    }

    /// <summary>A post-processor gets Springwood's own alone, so that it too can subscribe and have jobs.</summary>
    public IComponentPostProcessor[] For(ComponentPlan plan, ComponentInfo component) => Array.FindAll(
        All,
        processor => (plan.IsProcessable || (plan.IsProcessor && TypeNames.IsSpringwood(processor.GetType())))
            && processor.AppliesTo(component));

    /// <summary>Before a post-processor's dependency is made, builds each other one that can do without it.</summary>
    public void BuildAhead(Binding dependency)
    {
        if (dependency.Plan.IsProcessable && !TypeNames.IsPlatform(dependency.Type))
        {
            foreach (var other in bindings.Where(other => !_begun.Contains(other)))
            {
                if (!DependencyGraph.Reach(other).Any(needed => needed == dependency || Step.Find(needed) is not null))
                {
                    Build(other);
                }
            }
        }
    }

    public void MadeEarly(Instance instance) => _madeEarly.Add((instance, [.. bindings.Where(b => Step.Find(b) is not null)]));

    private void Build(Binding binding)
    {
        if (_begun.Add(binding) && binding.InstanceIn(context.Root).Target is IComponentPostProcessor processor
            && !_built.Exists(built => built.Processor == processor))
        {
            _built.Add((binding, processor));
            All =
            [
                .. _built.OrderBy(built => built.Binding.Definition.GivenOrder
                        ?? ClassModel.Of(built.Processor.GetType()).Attributes.Find<OrderAttribute>()?.Value
                        ?? built.Processor.Order)
                    .ThenBy(built => Array.IndexOf(bindings, built.Binding))
                    .Select(built => built.Processor),
            ];
        }
    }

    // The post-processor that asked already holds the object, so only that one may put another in its place.
    private void CatchUp(Instance instance, Binding[] waiting)
    {
        if (instance.Lifecycle is not { } lifecycle)
        {
            return;
        }

        foreach (var processor in lifecycle.Processors.Except(instance.Processors))
        {
            object before = instance.Current!;
            instance.Replace(processor.BeforeInitialization(before, lifecycle.Info), processor);
            instance.Replace(processor.AfterInitialization(instance.Current!, lifecycle.Info), processor);
            var own = _built.Find(built => built.Processor == processor).Binding;
            if (instance.Current != before && Array.Find(waiting, asker => asker != own) is { } holder)
            {
                throw new InvalidOperationException(
                    $"The post-processor {holder.Label} depends on {lifecycle.Info}, which {own.Label} replaces, but {own.Label} "
                    + $"could not be built first. Have {holder.Name} and {own.Name} take their dependencies as Lazy<T>.");
            }
        }

        instance.Processors = lifecycle.Processors;
    }
}
