namespace Springwood;

/// <summary>
/// Puts the DataAnnotations beside it in a group. <see cref="ValidatedAttribute"/> checks them only in a method whose
/// <see cref="ValidatedAttribute.Groups"/> has that group. A rule that is in no group is always checked.
/// </summary>
/// <param name="name">The group.</param>
/// <param name="rules">The classes of the rules that it is for. By default, all that stand beside it.</param>
[AttributeUsage(
    AttributeTargets.Property | AttributeTargets.Parameter | AttributeTargets.Class | AttributeTargets.Struct,
    AllowMultiple = true)]
public sealed class ValidationGroupAttribute(string name, params Type[] rules) : Attribute
{
    /// <summary>The group.</summary>
    public string Name { get; } = name;

    /// <summary>The classes of the rules that it is for; empty for all.</summary>
    public IReadOnlyList<Type> Rules { get; } = rules;

    /// <summary>Whether a rule that stands among some attributes holds for a method with some groups.</summary>
    internal static bool Holds(Attribute rule, IEnumerable<Attribute> beside, IReadOnlyList<string> groups)
    {
        bool isInGroup = false;
        foreach (var group in beside.OfType<ValidationGroupAttribute>())
        {
            if (group.Rules.Count == 0 || group.Rules.Any(type => type.IsInstanceOfType(rule)))
            {
                isInGroup = true;
                if (groups.Contains(group.Name))
                {
                    return true;
                }
            }
        }

        return !isInGroup;
    }
}
