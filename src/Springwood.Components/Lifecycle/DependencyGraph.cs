using Microsoft.Extensions.Hosting;

namespace Springwood.Components;

/// <summary>
/// Checks every dependency before anything is made, and sorts the eager singletons. It uses no recursion, so a chain can be of
/// any length.
/// </summary>
internal sealed class DependencyGraph
{
    private const int MostFaults = 20;
    private const int LongestChain = 30;

    private readonly Dictionary<Binding, Node> _nodes = [];
    private readonly List<Node> _path = [];
    private readonly List<string> _faults = [];
    private readonly List<Binding> _order = [];

    /// <summary>Everything that making a binding is known to make.</summary>
    public static HashSet<Binding> Reach(Binding from)
    {
        var seen = new HashSet<Binding>();
        var open = new Stack<Binding>([from]);
        while (open.TryPop(out var binding))
        {
            foreach (var target in DependenciesOf(binding).Where(d => !d.IsDeferred).SelectMany(TargetsOf).Where(seen.Add))
            {
                open.Push(target);
            }
        }

        return seen;
    }

    /// <summary>Whether a binding is scoped, or is a transient that is known to take a scoped one.</summary>
    public static bool LeadsToScoped(Binding from)
    {
        var seen = new HashSet<Binding>();
        var open = new Stack<Binding>([from]);
        while (open.TryPop(out var binding))
        {
            if (binding.Plan.Lifetime == ServiceLifetime.Scoped)
            {
                return true;
            }

            var taken = binding.Plan.Lifetime == ServiceLifetime.Transient ? DependenciesOf(binding) : [];
            foreach (var target in taken.Where(dependency => !dependency.FollowsScope).SelectMany(TargetsOf).Where(seen.Add))
            {
                open.Push(target);
            }
        }

        return false;
    }

    /// <summary>The eager singletons, each after what it needs.</summary>
    /// <exception cref="InvalidOperationException">Something is missing, ambiguous, cyclic or held beyond its scope.</exception>
    public Binding[] Check(IEnumerable<Binding> bindings)
    {
        // A hosted service is constructed once the others have started, unless one of them needs it.
        var roots = bindings.Where(IsChecked).OrderBy(each => !each.IsEager).ThenBy(each => each.IsEager && IsHosted(each));
        foreach (var root in roots.Where(binding => !_nodes.ContainsKey(binding)))
        {
            Enter(root);
            while (_path is [.., var node])
            {
                Advance(node);
            }
        }

        return _faults switch
        {
            [] => [.. _order],
            [var only] => throw new InvalidOperationException(only),
            _ => throw new InvalidOperationException(
                $"The components have {_faults.Count} faults:\n- {string.Join("\n- ", _faults.Take(MostFaults))}"),
        };
    }

    /// <summary>The transients that were found to lead to a scoped service.</summary>
    public HashSet<ComponentDefinition> NeedScope() =>
        [.. _nodes.Values.Where(node => node is { ToScoped: not null, Binding.Definition.IsOpen: false })
            .Select(node => node.Binding.Definition)];

    // A post-processor that supplies instances, or vetoes injection, may make a dependency needless.
    private static Dependency[] DependenciesOf(Binding binding)
    {
        if ((!binding.Plan.IsComponent && TypeNames.IsPlatform(binding.Type)) || binding.Plan.Source.IsInherited)
        {
            return [];
        }

        var processors = binding.Plan.IsManaged && binding.Context.Processors.IsComplete ? binding.Lifecycle.Processors : [];
        bool mayBeSupplied = processors.Any(processor => ProcessorProbe.IsOwn(processor.BeforeInstantiation));
        bool mayBeVetoed = processors.Any(processor => ProcessorProbe.IsOwn(processor.ShouldInject));
        var ofMembers = binding.Lifecycle.Injections.SelectMany(injection => injection.Dependencies);
        return [.. Excuse(binding.Construction.Dependencies, mayBeSupplied), .. Excuse(ofMembers, mayBeSupplied || mayBeVetoed)];

        static IEnumerable<Dependency> Excuse(IEnumerable<Dependency> all, bool isExcused) =>
            all.Where(d => !isExcused || d.Fault is null);
    }

    // A registry binds each of its components as a binding.
    private static IEnumerable<Binding> TargetsOf(Dependency dependency) => dependency.Targets.Cast<Binding>();

    private static bool IsChecked(Binding binding) =>
        !binding.Plan.IsReplaced && (binding.Plan.IsDeclared || (binding.Plan.IsManaged && binding.IsEager));

    private static bool IsHosted(Binding binding) => binding.ServiceTypes.Contains(typeof(IHostedService));

    private void Enter(Binding binding)
    {
        var dependencies = DependenciesOf(binding);
        var node = _nodes[binding] = new(binding, new(dependencies.SelectMany(TargetsOf, (d, target) => (d, target))));
        _path.Add(node);
        foreach (var dependency in dependencies)
        {
            Report(dependency.Fault ?? MissingSetting(dependency, binding));
        }

        Report(binding.Context.Scopes.FaultOf(binding));
        if (binding.Plan is { IsManaged: true, IsReplaced: false } && binding.IsAsync && !binding.IsEager)
        {
            var method = binding.Lifecycle.Starters.FirstOrDefault(starter => starter.IsAsync) ?? binding.Plan.Source.Method;
            Report(Creation.NotEager(method, binding));
        }
    }

    private static string? MissingSetting(Dependency dependency, Binding binding)
    {
        try
        {
            if (dependency.Point?.FindAttribute<ValueAttribute>() is not null)
            {
                dependency.Get(binding.Root);
            }

            return null;
        }
        catch (InvalidOperationException fault)
        {
            return fault.Message;
        }
    }

    private void Advance(Node node)
    {
        if (!node.Edges.TryPeek(out var edge))
        {
            node.IsDone = true;
            _path.RemoveAt(_path.Count - 1);
            _order.AddRange(node.Binding.IsEager ? [node.Binding] : []);
            return;
        }

        var target = _nodes.GetValueOrDefault(edge.Target);
        if (target is null && !edge.Dependency.IsDeferred)
        {
            Enter(edge.Target);
            return;
        }

        if (target is { IsDone: false } && !edge.Dependency.IsDeferred)
        {
            CheckCycle(_path[_path.LastIndexOf(target)..]);
        }

        node.Binding.IsInCycle |= edge.Dependency.IsMember && edge.Target.IsInCycle;
        CheckScope(
            node,
            edge.Dependency,
            edge.Target.Definition.Lifetime == ServiceLifetime.Scoped ? [edge.Target] : target?.ToScoped);
        node.Edges.Dequeue();
    }

    private void CheckCycle(List<Node> loop)
    {
        if (loop.TrueForAll(
            node => node.Edges.Peek().Dependency.IsMember && node.Binding.Definition.Lifetime != ServiceLifetime.Transient))
        {
            foreach (var node in loop)
            {
                node.Binding.IsInCycle = true;
            }

            return;
        }

        var points = loop.Select(
            node => node.Edges.Peek().Dependency.Point?.ToString() ?? $"the declaration of {node.Binding.Name}");
        _faults.Add($"There is a cycle: {string.Join(" -> ", loop.Append(loop[0]).Select(node => node.Binding.Label))}, through "
            + $"{string.Join(", ", points)}. {CycleLinks.Fix}");
    }

    private void CheckScope(Node node, Dependency dependency, Binding[]? toScoped)
    {
        var holder = node.Binding;
        var lifetime = holder.Plan.Lifetime;
        if (toScoped is null || dependency.FollowsScope)
        {
            return;
        }

        if (holder.Definition.Scope is { } scope && scope != toScoped[^1].Definition.Scope)
        {
            Report(
                $"{holder.Label} lives as long as its {scope}, and would hold the scoped {toScoped[^1].Label} all that time, "
                + $"through {dependency.Point?.ToString() ?? "its declaration"}. Take it as Func<T>, for the current one.",
                toScoped);
        }
        else if (lifetime == ServiceLifetime.Transient)
        {
            node.ToScoped ??= [holder, .. toScoped];
        }
        else if (lifetime == ServiceLifetime.Singleton && holder.Plan.IsDeclared)
        {
            Report(
                $"The singleton {holder.Label} would hold the scoped {toScoped[^1].Label} for good, through "
                + $"{dependency.Point?.ToString() ?? "its declaration"}. Make {holder.Name} scoped, or inject "
                + "IServiceScopeFactory. A Func<T> gives the current request's.",
                toScoped);
        }
    }

    private void Report(string? fault, params Binding[] beyond)
    {
        if (fault is not null)
        {
            Binding[] chain = [.. _path.TakeLast(LongestChain).Select(node => node.Binding), .. beyond];
            _faults.Add(
                chain.Length < 2 ? fault : $"{fault} The chain is {string.Join(" -> ", chain.Select(binding => binding.Name))}.");
        }
    }

    private sealed class Node(Binding binding, Queue<(Dependency Dependency, Binding Target)> edges)
    {
        public Binding Binding => binding;

        /// <summary>The edges that are left. The first is the one that is being followed.</summary>
        public Queue<(Dependency Dependency, Binding Target)> Edges => edges;

        public bool IsDone { get; set; }

        /// <summary>For a transient, a way to a scoped service.</summary>
        public Binding[]? ToScoped { get; set; }
    }
}
