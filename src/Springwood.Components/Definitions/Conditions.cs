using Microsoft.Extensions.Hosting;

namespace Springwood.Components;

/// <summary>Takes a definition out where a condition says so, and notes why.</summary>
internal static class Conditions
{
    public static void Apply(ConditionAttribute condition, ComponentDefinition definition, ComponentEnvironment environment)
    {
        try
        {
            bool isMet = condition.Matches(environment, out string reason);
            definition.Inclusion.Note(isMet, reason);
        }
        catch (FormatException fault) when (condition is ProfileAttribute profile)
        {
            throw new InvalidOperationException(
                $"The profile \"{profile.Expression}\" of {definition} is invalid: {fault.Message}.");
        }
    }

    public static void FollowOwner(ComponentDefinition definition)
    {
        var inclusion = definition.Inclusion;
        if (inclusion is { IsOut: false, Owner: { Inclusion.IsOut: true } owner }
            && inclusion.OtherImporters.TrueForAll(importer => importer.Inclusion.IsOut))
        {
            inclusion.LeaveOut($"{owner.Name} is out: {string.Join("; ", owner.Inclusion.Reasons)}");
        }
    }

    public static void ApplyMissing(ComponentDefinition definition, HashSet<Type> registered)
    {
        foreach (var condition in definition.Attributes.OfType<ConditionalOnMissingServiceAttribute>())
        {
            if (definition.Inclusion.IsOut)
            {
                return;
            }

            // A component is often a hosted service besides what it is for, and there are always other hosted services.
            var wanted = condition.Service is { } named
                ? [named]
                : definition.ServiceTypes.Where(type => type != typeof(IHostedService));
            var present = wanted.FirstOrDefault(type => registered.Contains(type) || registered.Contains(Generics.Open(type)));
            definition.Inclusion.Note(isMet: present is null, present is null
                ? $"there is no other {string.Join(" or ", wanted.Select(TypeNames.Short))}"
                : $"there is another {TypeNames.Short(present)}");
        }
    }
}
