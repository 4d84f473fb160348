namespace Springwood;

/// <summary>
/// On a partial type, adds a <c>private static ILogger Log</c> named after the type. On a partial <see cref="ILogger"/> property,
/// implements it. No container is needed.
/// </summary>
/// <remarks>An attribute that is marked with it does the same. On a field it is an error, which has a fix.</remarks>
[AttributeUsage(
    AttributeTargets.Class | AttributeTargets.Struct | AttributeTargets.Property | AttributeTargets.Field, Inherited = false)]
public sealed class LogAttribute : Attribute
{
    /// <summary>Names the logger after the type.</summary>
    public LogAttribute()
    {
    }

    /// <summary>Gives the logger a name of your own.</summary>
    [System.Runtime.CompilerServices.OverloadResolutionPriority(1)]
    public LogAttribute(string name) => Name = name;

    /// <summary>Names the logger after another type, as <c>ILogger&lt;T&gt;</c> would.</summary>
    public LogAttribute(Type type) => Type = type;

    /// <summary>The type that the logger is named after, if it is another.</summary>
    public Type? Type { get; }

    /// <summary>The logger's name, if it is not the type's.</summary>
    public string? Name { get; }

    /// <summary>The name of the member that is added to a type.</summary>
    public string Member { get; set; } = "Log";

    /// <summary>Makes the logger an instance member, named after the object's run-time type. For base classes.</summary>
    public bool RuntimeType { get; set; }
}
