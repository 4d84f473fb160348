using System.Diagnostics.CodeAnalysis;

namespace Springwood.CompilerServices;

/// <summary>
/// Names a class that Springwood sets up with the application. The generator repeats the attributes of an assembly's references
/// on the assembly, so the application's own assembly lists them all and nothing is scanned.
/// </summary>
/// <param name="type">A public class with a parameterless constructor.</param>
[AttributeUsage(AttributeTargets.Assembly, AllowMultiple = true)]
public sealed class SpringwoodPartAttribute(
    [DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicParameterlessConstructor)] Type type) : Attribute
{
    /// <summary>The part's class.</summary>
    [DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicParameterlessConstructor)]
    public Type Type { get; } = type;

    /// <summary>Makes those parts of the assemblies that are a <typeparamref name="T"/>.</summary>
    internal static List<T> CreateAll<T>(params ReadOnlySpan<System.Reflection.Assembly?> assemblies)
    {
        var seen = new HashSet<Type>();
        var parts = new List<T>();
        foreach (var assembly in assemblies)
        {
            foreach (var part in assembly?.GetCustomAttributes(typeof(SpringwoodPartAttribute), false) ?? [])
            {
                var partType = ((SpringwoodPartAttribute)part).Type;
                if (partType.IsAssignableTo(typeof(T)) && seen.Add(partType))
                {
                    parts.Add((T)Activator.CreateInstance(partType)!);
                }
            }
        }

        return parts;
    }
}
