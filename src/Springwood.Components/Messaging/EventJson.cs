using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Springwood.Components;

namespace Springwood.Messaging;

/// <summary>
/// The JSON of a bus's events. Their classes were written for delivery in memory, and System.Text.Json would silently leave out
/// the value of a property with a private setter or none.
/// </summary>
internal static class EventJson
{
    [UnconditionalSuppressMessage("Trimming", "IL2026", Justification = "Only where the application allows reflection.")]
    [UnconditionalSuppressMessage("AOT", "IL3050", Justification = "Only where the application allows reflection.")]
    public static IMessageSerializer SerializerOf(IServiceProvider root, Action<JsonTypeInfo>? check = null)
    {
        if (root.GetService<IMessageSerializer>() is not null || !JsonSerializer.IsReflectionEnabledByDefault)
        {
            return Messenger.SerializerOf(root);
        }

        return new JsonMessageSerializer(new(JsonSerializerDefaults.Web)
        {
            IncludeFields = true,
            TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { SetWhatIsWritten, type => check?.Invoke(type) } },
        });
    }

    [RequiresUnreferencedCode("Reflects over the event's class.")]
    private static void SetWhatIsWritten(JsonTypeInfo type)
    {
        foreach (var member in type.Properties.Where(member => member is { Get: not null, Set: null }))
        {
            if (member.AttributeProvider is FieldInfo field)
            {
                member.Set = field.SetValue;
            }
            else if (member.AttributeProvider is PropertyInfo { SetMethod: not null } property)
            {
                member.Set = property.SetValue;
            }
            else if (member.AttributeProvider is PropertyInfo { DeclaringType: { } owner, Name: var name }
                && owner.GetField($"<{name}>k__BackingField", BindingFlags.Instance | BindingFlags.NonPublic) is { } backing)
            {
                member.Set = backing.SetValue;
            }
        }
    }
}
