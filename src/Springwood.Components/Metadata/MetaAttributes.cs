namespace Springwood.Components;

/// <summary>Finds attributes through other attributes, and passes values on where <c>[AliasFor]</c> says so.</summary>
[UnconditionalSuppressMessage("Trimming", "IL2075", Justification = Trimming.Kept)]
internal static class MetaAttributes
{
    /// <summary>The attributes, then those on their classes, nearest first. The compiler's own are left out.</summary>
    public static Attribute[] Expand(object[] direct)
    {
        if (direct.Length == 0)
        {
            return [];
        }

        List<(Attribute Attribute, Type[] Through)> found =
            [.. direct.Cast<Attribute>().Where(IsWritten).Select(a => (a, Type.EmptyTypes))];
        for (int i = 0; i < found.Count; i++)
        {
            var (outer, through) = found[i];
            var type = outer.GetType();
            if (!TypeNames.IsPlatform(type))
            {
                Attribute[] inner = [.. type.GetCustomAttributes(inherit: true).Cast<Attribute>().Where(IsWritten)];
                PassValues(outer, inner);
                found.AddRange(inner.Where(a => a.GetType() != type && !through.Contains(a.GetType()))
                    .Select(a => (a, (Type[])[.. through, type])));
            }
        }

        return [.. found.Select(each => each.Attribute)];
    }

    public static T? Find<T>(this IReadOnlyList<Attribute> attributes)
        where T : Attribute
    {
        for (int i = 0; i < attributes.Count; i++)
        {
            if (attributes[i] is T match)
            {
                return match;
            }
        }

        return null;
    }

    private static bool IsWritten(Attribute attribute) => attribute is not AttributeUsageAttribute
        && attribute.GetType().Namespace
            is not ("System.Runtime.CompilerServices" or "System.Diagnostics" or "System.Runtime.InteropServices");

    // Reflection makes new attribute objects on each call, so these are ours to change.
    private static void PassValues(Attribute outer, Attribute[] inner)
    {
        foreach (var property in outer.GetType().GetProperties())
        {
            foreach (var alias in property.GetCustomAttributes<AliasForAttribute>())
            {
                string name = alias.Member ?? property.Name;
                var target = Array.Find(inner, alias.Attribute.IsInstanceOfType);
                if (target is null || !TrySet(target, name, property.GetValue(outer)))
                {
                    throw new InvalidOperationException(
                        $"{TypeNames.Of(outer.GetType())}.{property.Name} is an alias for {alias.Attribute.Name}.{name}. "
                        + (target is null ? "Put that attribute on the class." : "That attribute has no such property to set."));
                }
            }
        }
    }

    private static bool TrySet(Attribute target, string name, object? value)
    {
        const BindingFlags Named = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.IgnoreCase;
        var property = target.GetType().GetProperty(name, Named);
        if (property is { CanWrite: true })
        {
            if (value is not null)
            {
                property.SetValue(target, value);
            }

            return true;
        }

        var field = property?.DeclaringType!.GetField($"<{property.Name}>k__BackingField", Named);
        if (value is not null)
        {
            field?.SetValue(target, value);
        }

        return field is not null;
    }
}
