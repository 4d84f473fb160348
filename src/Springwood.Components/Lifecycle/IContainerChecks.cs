namespace Springwood.Components;

/// <summary>What is checked of the container itself, before the first instance is made.</summary>
internal interface IContainerChecks
{
    /// <summary>Runs before the post-processors are built.</summary>
    void CheckContainer(IServiceProvider root);

    /// <summary>Runs once the components' own dependencies have been found in order.</summary>
    /// <param name="context">The container.</param>
    /// <param name="needScope">The transients that lead to a scoped service.</param>
    void CheckRegistrations(ComponentContext context, HashSet<ComponentDefinition> needScope);
}
