namespace Springwood.Components;

/// <summary>Sets one property or field, or calls one method, with injected values.</summary>
internal sealed class MemberInjection(ComponentMember member, Dependency[] dependencies)
{
    public Dependency[] Dependencies => dependencies;

    public static MemberInjection[] Plan(Type type, IEnumerable<ComponentMember> members, DependencyPlanner planner) =>
    [
        .. from member in members
           let points = member.IsMethod
               ? member.Parameters.Select(
                   parameter => new InjectionPoint(type, parameter, member.FindAttribute<InjectAttribute>()))
               : [new InjectionPoint(type, member)]
           select new MemberInjection(member, [.. points.Select(point => planner.Plan(point) with { IsMember = true })]),
    ];

    public void Apply(object target, IServiceProvider scope, Step? step)
    {
        if (member.IsMethod)
        {
            Call(target, scope, step);
        }
        else if (dependencies[0].Resolve(scope, step) is var value && value != InjectionPoint.Absent)
        {
            member.SetValue(target, value);
        }
    }

    // An optional method is skipped if something is missing. Otherwise an optional parameter gets its default.
    private void Call(object target, IServiceProvider scope, Step? step)
    {
        object?[] values = Array.ConvertAll(dependencies, dependency => dependency.Resolve(scope, step));
        if (!(values.Contains(InjectionPoint.Absent) && member.FindAttribute<InjectAttribute>() is { Optional: true }))
        {
            member.Invoke(
                target,
                [.. values.Select((value, i) => value == InjectionPoint.Absent ? dependencies[i].Point!.Default : value)]);
        }
    }
}
