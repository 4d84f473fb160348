using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Springwood.Components;

/// <summary>
/// Writes the JSON schema of the <c>[Settings]</c> classes, with which an editor completes and checks appsettings.json.
/// </summary>
internal static class SettingsSchema
{
    public static string Of(IEnumerable<ComponentDefinition> definitions)
    {
        var root = new JsonObject { ["$schema"] = "http://json-schema.org/draft-07/schema#", ["type"] = "object" };
        foreach (var definition in definitions)
        {
            if (definition.Attributes.Find<SettingsAttribute>() is { } settings)
            {
                var section = settings.Section.Split(':').Aggregate(root, Property);
                Describe(section, definition.ImplementationType, []);
                SchemaDefaults.Add(section, definition);
            }
        }

        return root.ToJsonString(new JsonSerializerOptions { WriteIndented = true, NewLine = "\n" }) + "\n";
    }

    public static void Write(string file, string schema)
    {
        if (!File.Exists(file) || File.ReadAllText(file) != schema)
        {
            File.WriteAllText(file, schema);
        }
    }

    private static JsonObject Property(JsonObject owner, string key) =>
        ((owner["properties"] ??= new JsonObject())[key] ??= new JsonObject()).AsObject();

    private static JsonObject Describe(JsonObject schema, Type type, Type[] around)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (SettingsBinder.IsScalar(type))
        {
            schema["type"] = type.IsEnum ? "string" : Type.GetTypeCode(type) switch
            {
                TypeCode.Boolean => "boolean",
                >= TypeCode.SByte and <= TypeCode.UInt64 => "integer",
                >= TypeCode.Single and <= TypeCode.Decimal => "number",
                _ => "string",
            };
            if (type.IsEnum && !type.IsDefined(typeof(FlagsAttribute), inherit: false))
            {
                schema["enum"] = new JsonArray([.. Enum.GetNames(type).Select(name => (JsonNode)name)]);
            }
        }
        else if (SettingsBinder.ItemOf(type) is { } item)
        {
            schema["type"] = "array";
            schema["items"] = Describe([], item, around);
        }
        else if (SettingsBinder.IsDictionary(type))
        {
            schema["type"] = "object";
            schema["additionalProperties"] = Describe([], type.GenericTypeArguments[1], around);
        }
        else if (!around.Contains(type) && around.Length < SettingsBinder.MaxDepth
            && (around.Length == 0 || !TypeNames.IsPlatform(type)))
        {
            schema["type"] = "object";
            foreach (var property in ClassModel.Of(type).Properties()
                .Where(p => p.CanWrite || !SettingsBinder.IsScalar(p.PropertyType)))
            {
                Annotate(
                    Describe(Property(schema, SettingsBinder.KeyOf(property)), property.PropertyType, [.. around, type]),
                    property);
            }
        }

        return schema;
    }

    // [Required] is left out, since another file or the environment may have the value.
    private static void Annotate(JsonObject schema, PropertyInfo property)
    {
        foreach (var attribute in property.GetCustomAttributes())
        {
            if (attribute is DescriptionAttribute description)
            {
                schema["description"] = description.Description;
            }
            else if (attribute is RegularExpressionAttribute expression)
            {
                schema["pattern"] = $"^(?:{expression.Pattern})$";
            }
            else if (attribute is RangeAttribute { Minimum: int or double } range)
            {
                Bound(range.MinimumIsExclusive ? "exclusiveMinimum" : "minimum", range.Minimum);
                Bound(range.MaximumIsExclusive ? "exclusiveMaximum" : "maximum", range.Maximum);
            }
        }

        void Bound(string name, object limit)
        {
            if (Convert.ToDouble(limit, CultureInfo.InvariantCulture) is var number && double.IsFinite(number))
            {
                schema[name] = number;
            }
        }
    }
}
