using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Text.Json;
using Microsoft.AspNetCore.Http.Metadata;
using Springwood.Values;

namespace Springwood.AspNetCore.Parameters;

/// <summary>Finds, while endpoints are built, what <c>[Mdc]</c> marks on a parameter and inside its model.</summary>
internal sealed class MdcMarks(IServiceProvider services)
{
    /// <summary>How many properties deep a mark may be. It also ends the walk through a cyclic model.</summary>
    private const int MaxDepth = 4;

    private const string Kept = "The generator keeps the members of each type that has an [Mdc] property, "
        + "and the binder keeps the properties that lead to it.";

    private readonly IServiceProviderIsService? _container = services.GetService<IServiceProviderIsService>();
    private readonly Dictionary<Model, MdcValue[]> _models = [];

    public MdcValue[] Of(ParameterInfo parameter)
    {
        var mark = parameter.GetCustomAttribute<MdcAttribute>();
        var inside = IsService(parameter.ParameterType, parameter)
            ? []
            : Inside(parameter.ParameterType, MaxDepth, mayHaveServices: parameter.IsDefined(typeof(AsParametersAttribute)));
        return Hidden(Combine(mark, parameter.Name ?? $"arg{parameter.Position}", inside), parameter);
    }

    /// <summary>The values of a property, as seen from the object that has it.</summary>
    public MdcValue[] Of(PropertyInfo property) => Of(property, MaxDepth, mayBeService: true);

    // A bare mark on a model with marks of its own asks for those, not for the whole object.
    private static MdcValue[] Combine(MdcAttribute? mark, string name, MdcValue[] inside) =>
        mark is null || (mark.Name is null && inside.Length > 0)
            ? inside
            : [new(string.IsNullOrEmpty(mark.Name) ? name : mark.Name, []), .. inside];

    private static MdcValue[] Hidden(MdcValue[] values, params ICustomAttributeProvider?[] declarations) =>
        values.Length > 0 && SecretMarks.Find(declarations.SelectMany(d => d?.GetCustomAttributes(inherit: true) ?? []))
            is { } secret
            ? [.. values.Select(value => value with { Secret = secret })]
            : values;

    private MdcValue[] Of(PropertyInfo property, int depth, bool mayBeService)
    {
        var positional = ConstructorParameter(property);
        var mark = property.GetCustomAttribute<MdcAttribute>() ?? positional?.GetCustomAttribute<MdcAttribute>();
        var enters = property.GetMethod is { IsPublic: true }
            && !(mayBeService && IsService(property.PropertyType, property, positional));
        var inside = enters ? Inside(property.PropertyType, depth - 1, mayHaveServices: false) : [];
        var values = Hidden(Combine(mark, JsonNamingPolicy.CamelCase.ConvertName(property.Name), inside), property, positional);
        return [.. values.Select(value => value with { Path = [property, .. value.Path] })];
    }

    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = Kept)]
    private MdcValue[] Inside(Type type, int depth, bool mayHaveServices)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (depth == 0 || !IsModel(type))
        {
            return [];
        }

        if (!_models.TryGetValue(new(type, depth, mayHaveServices), out var values))
        {
            // Of two values with one key the nearer wins: a dog's id, not its mother's.
            _models[new(type, depth, mayHaveServices)] = values =
            [
                .. type.GetProperties(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
                    .Where(property => property is { CanRead: true, PropertyType.IsByRefLike: false })
                    .Where(property => property.GetIndexParameters().Length == 0)
                    .SelectMany(property => Of(property, depth, mayHaveServices))
                    .OrderBy(value => value.Path.Length)
                    .DistinctBy(value => value.Key),
            ];
        }

        return values;
    }

    private static bool IsModel(Type type) =>
        !typeof(IEnumerable).IsAssignableFrom(type) && type.Namespace?.Split('.')[0] is not ("System" or "Microsoft");

    /// <summary>In <c>record Adoption([Mdc] int DogId)</c> the attribute lands on the constructor's parameter.</summary>
    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = Kept)]
    private static ParameterInfo? ConstructorParameter(PropertyInfo property) =>
        property.DeclaringType!.GetConstructors()
            .SelectMany(constructor => constructor.GetParameters())
            .Where(parameter => string.Equals(parameter.Name, property.Name, StringComparison.OrdinalIgnoreCase))
            .MaxBy(parameter => parameter.IsDefined(typeof(MdcAttribute)));

    /// <summary>A service may hold models, but they are not this request's.</summary>
    private bool IsService(Type type, params ICustomAttributeProvider?[] declarations)
    {
        if (!IsModel(type))
        {
            return false;
        }

        var attributes = declarations.SelectMany(declaration => declaration?.GetCustomAttributes(inherit: true) ?? []).ToList();
        return attributes.Exists(attribute => attribute is IFromServiceMetadata or FromKeyedServicesAttribute)
            || (!attributes.Exists(attribute => attribute is IFromBodyMetadata or IFromFormMetadata or AsParametersAttribute)
                && _container?.IsService(type) is true);
    }

    private sealed record Model(Type Type, int Depth, bool MayHaveServices);
}
