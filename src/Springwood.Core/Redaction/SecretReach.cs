namespace Springwood.Values;

/// <summary>Works out from declarations alone whether a value can lead to a secret. One that cannot is never searched.</summary>
/// <param name="rules">The rules.</param>
/// <param name="inDoubt">The answer for what only the value itself can tell: an <c>object</c>, or a dictionary's keys.</param>
internal sealed class SecretReach(SecretRules rules, bool inDoubt)
{
    // A generic type can reach ever larger instances of itself.
    private const int MaxTypes = 500;

    private readonly HashSet<Type> _seen = [];
    private readonly Queue<Type> _declared = new();

    /// <summary>For a value of exactly this type.</summary>
    public bool FromValue(SecretMembers members) => HoldsOne(members) || Spread();

    /// <summary>For a field or an element that is declared with this type.</summary>
    public bool FromDeclared(Type type)
    {
        _declared.Enqueue(type);
        return Spread();
    }

    private bool Spread()
    {
        while (_declared.TryDequeue(out var type))
        {
            if (_seen.Count > MaxTypes)
            {
                return inDoubt;
            }

            if (SecretMembers.IsLeaf(type) || !_seen.Add(type))
            {
                continue;
            }

            if (HoldsOne(rules.OfType(type)) || (inDoubt && HasUnknownSubtypes(type)))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Whether the type itself does. What it leads to is queued.</summary>
    private bool HoldsOne(SecretMembers members)
    {
        foreach (var next in members.DeclaredTypes)
        {
            _declared.Enqueue(next);
        }

        return members.Secrets.Count > 0 || (inDoubt && rules.HasNames && members.HasNamedValues);
    }

    /// <summary>The subtypes that are known are queued.</summary>
    private bool HasUnknownSubtypes(Type type)
    {
        if (type.IsGenericParameter || type == typeof(object))
        {
            return true;
        }

        if (PlatformTypes.Contains(type))
        {
            // A generic one, such as IList<T>, is taken to hold what it says.
            return type.IsInterface && !type.IsGenericType;
        }

        if (type.IsSealed)
        {
            return false;
        }

        var subtypes = Subtypes.Of(type);
        foreach (var subtype in subtypes ?? [])
        {
            _declared.Enqueue(subtype);
        }

        return subtypes is null;
    }
}
