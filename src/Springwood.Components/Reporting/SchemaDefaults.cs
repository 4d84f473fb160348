using System.Collections;
using System.ComponentModel;
using System.Globalization;
using System.Text.Json.Nodes;

namespace Springwood.Components;

/// <summary>
/// Adds to a schema the values that a new settings object has. The schema is meant to be committed, so a secret is left out, and
/// so is a value that differs between two new objects, such as a time.
/// </summary>
internal static class SchemaDefaults
{
    [UnconditionalSuppressMessage("Trimming", "IL2072", Justification = Trimming.Kept)]
    public static void Add(JsonObject schema, ComponentDefinition definition)
    {
        // A factory method may set other values than the constructor does, and cannot be called yet.
        var type = definition.ImplementationType;
        if (definition.Source.Method is null)
        {
            Add(schema, type, Activator.CreateInstance(type), Activator.CreateInstance(type));
        }
        else
        {
            Add(schema, type, null, null);
        }
    }

    private static void Add(JsonObject schema, Type type, object? one, object? other)
    {
        foreach (var property in ClassModel.Of(type).Properties().Where(each => each.CanRead && !SettingsBinder.IsSecret(each)))
        {
            if (schema["properties"]?[SettingsBinder.KeyOf(property)] is not JsonObject described)
            {
                continue;
            }

            object? value = ValueOf(property, one);
            if (described["properties"] is not null)
            {
                Add(described, property.PropertyType, value, ValueOf(property, other));
            }
            else if (ToJson(value) is { } json && JsonNode.DeepEquals(json, ToJson(ValueOf(property, other))))
            {
                described["default"] = json;
            }
        }
    }

    private static object? ValueOf(PropertyInfo property, object? owner)
    {
        try
        {
            return owner is null ? property.GetCustomAttribute<DefaultValueAttribute>()?.Value : property.GetValue(owner);
        }
        catch (TargetInvocationException)
        {
            // A getter may throw until the settings are bound.
            return null;
        }
    }

    private static JsonNode? ToJson(object? value) => value switch
    {
        null or "" or byte[] or IDictionary => null,
        bool flag => flag,
        string text => text,
        double or float when !double.IsFinite(Convert.ToDouble(value, CultureInfo.InvariantCulture)) => null,
        Enum => Enum.IsDefined(value.GetType(), value) ? value.ToString() : null,
        IConvertible number when number.GetTypeCode() is >= TypeCode.SByte and <= TypeCode.Decimal =>
            JsonNode.Parse(number.ToString(CultureInfo.InvariantCulture)),
        DateTime or DateTimeOffset or DateOnly or TimeOnly => ((IFormattable)value).ToString("O", CultureInfo.InvariantCulture),
        IEnumerable items => ToArray([.. items.Cast<object?>().Select(ToJson)]),
        _ => SettingsBinder.IsScalar(value.GetType()) ? Convert.ToString(value, CultureInfo.InvariantCulture) : null,
    };

    private static JsonArray? ToArray(JsonNode?[] items) => items.Length == 0 || items.Contains(null) ? null : new(items);
}
