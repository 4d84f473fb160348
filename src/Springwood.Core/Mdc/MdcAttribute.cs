namespace Springwood;

/// <summary>
/// Puts a parameter, or a property of its model, into the context: on an endpoint or action for the rest of the request, and on
/// any other method for the length of the call.
/// </summary>
[AttributeUsage(AttributeTargets.Parameter | AttributeTargets.Property)]
public sealed class MdcAttribute : Attribute
{
    /// <summary>Uses the parameter's name as the key, or the property's in camel case.</summary>
    public MdcAttribute()
    {
    }

    /// <summary>Uses a key of your own.</summary>
    public MdcAttribute(string name) => Name = name;

    /// <summary>The key, if it is not the parameter's name.</summary>
    public string? Name { get; }
}
