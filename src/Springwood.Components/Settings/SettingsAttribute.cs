namespace Springwood.Components;

/// <summary>
/// Binds a class to a section of the settings, and checks its data annotations at start-up. Inject the class itself, or
/// <c>IOptionsMonitor</c> of it to follow changes. On a <c>[Factory]</c> method, it binds the product as that is made.
/// </summary>
/// <param name="section">The section, such as <c>Shelter:Food</c>.</param>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method, Inherited = false)]
public sealed class SettingsAttribute(string section) : Attribute
{
    /// <summary>The section.</summary>
    public string Section { get; init; } = section;
}
