using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace Springwood.Aspects;

/// <summary>Finds the validators of a value in the container of a call.</summary>
internal static class ModelValidators
{
    private static readonly ConditionalWeakTable<Type, Service[]> Known = [];

    /// <summary>Those for the value's class, its base classes and its interfaces.</summary>
    public static List<IModelValidator> Of(object value, object? instance)
    {
        List<IModelValidator> found = [];
        foreach (var (one, all) in Known.GetOrAdd(value.GetType(), ServicesOf))
        {
            found.AddRange(AspectServices.FindAll(one, all, instance).Cast<IModelValidator>());
        }

        return found;
    }

    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "An interface that has a validator is kept by that.")]
    private static Service[] ServicesOf(Type type)
    {
        List<Type> types = [.. type.GetInterfaces()];
        for (var each = type; each is not null; each = each.BaseType)
        {
            types.Add(each);
        }

        return [.. types.Where(each => !each.IsValueType && !ModelRules.IsPlatform(each)).Select(ServiceOf)];
    }

    [UnconditionalSuppressMessage("AOT", "IL3050", Justification = "Classes and interfaces share their generic code.")]
    private static Service ServiceOf(Type type)
    {
        var one = typeof(IModelValidator<>).MakeGenericType(type);
        return new(one, typeof(IEnumerable<>).MakeGenericType(one));
    }

    private sealed record Service(Type One, Type All);
}
