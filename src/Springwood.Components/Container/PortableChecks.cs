namespace Springwood.Components;

/// <summary>Says what the portable descriptors cannot do: they hook no open generic.</summary>
internal sealed class PortableChecks(List<Entry> openEntries) : IContainerChecks
{
    private const string Cause = "since the container does not let Springwood make open generics";

    public void CheckContainer(IServiceProvider root)
    {
    }

    public void CheckRegistrations(ComponentContext context, HashSet<ComponentDefinition> needScope)
    {
        foreach (var (service, _, definition) in openEntries)
        {
            // Advice may be what authorizes a call.
            if (Array.Find(context.Decorators, decorator => decorator.IsAdvice && decorator.Matches(service)) is { } advice)
            {
                throw new InvalidOperationException(
                    $"There is {advice}, but {definition} would run without it, {Cause}. Register its closed class instead.");
            }
        }

        foreach (var definition in openEntries.Select(entry => entry.Definition).Distinct())
        {
            bool isDecorated = context.Decorators.Any(decorator => definition.ServiceTypes.Any(decorator.Matches));
            if (isDecorated || !TypeNames.IsPlatform(definition.ImplementationType))
            {
                string warning = $"The open generic {definition} is neither injected nor processed, {Cause}.";
                context.Log.Warn($"{warning}");
            }
        }
    }
}
