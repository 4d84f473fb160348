using Springwood.Generators.Emit;

namespace Springwood.Generators.Components;

/// <summary>A component that is always registered, with the classes that its one constructor certainly needs.</summary>
internal sealed record ComponentNode(
    string Id, string Name, int? Lifetime, EquatableArray<(string Id, string Parameter, Problem Place)> Needs)
{
    public static ComponentNode? Of(INamedTypeSymbol type, List<AttributeData> attributes) =>
        attributes.Has("Condition") || attributes.Has("ConditionalOnMissingService")
        || type.InstanceConstructors.Where(each => !(type.IsRecord && each.IsImplicitlyDeclared)).ToList()
            is not { Count: 1 } constructors
        || attributes.Find("Component")!.NamedArguments.Any(pair => pair.Key == "ServiceTypes") ? null : new(
            type.GlobalName(),
            type.Name,
            ComponentChecks.LifetimeOf(type, attributes),
            new(constructors[0].Parameters.Where(p => p.GetAttributes().IsEmpty && p.Type.TypeKind == TypeKind.Class)
                .Select(p => (p.Type.GlobalName(), p.Name, Problem.At(p.Locations.FirstOrDefault(), ComponentRules.Cycle)))));
}

/// <summary>
/// Finds cycles and captive scopes among components that ask for each other by class. Who serves an interface is known only at
/// start-up, where the rest is checked.
/// </summary>
internal static class ConstructorGraph
{
    private const int LongestChain = 200;

    public static List<Problem> Check(ComponentNode[] nodes)
    {
        var byId = nodes.GroupBy(node => node.Id).ToDictionary(same => same.Key, same => same.First());
        var problems = new List<Problem>();
        var done = new HashSet<string>();
        var path = new List<ComponentNode>();
        foreach (var node in nodes)
        {
            Visit(node);
        }

        return problems;

        void Visit(ComponentNode node)
        {
            if (path.Count > LongestChain || !done.Add(node.Id))
            {
                return;
            }

            path.Add(node);
            foreach (var (id, parameter, place) in node.Needs.Where(need => byId.ContainsKey(need.Id)))
            {
                var needed = byId[id];
                if (path.FindIndex(earlier => earlier.Id == id) is >= 0 and var start)
                {
                    problems.Add(place with
                    {
                        Arguments = new([string.Join(" -> ", path.Skip(start).Append(needed).Select(n => n.Name)), parameter]),
                    });
                }
                else if (node.Lifetime == 0 && needed.Lifetime == 1)
                {
                    problems.Add(
                        place with { Rule = ComponentRules.Captive, Arguments = new([node.Name, needed.Name, parameter]) });
                }

                Visit(needed);
            }

            path.RemoveAt(path.Count - 1);
        }
    }
}
