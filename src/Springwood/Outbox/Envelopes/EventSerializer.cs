using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Microsoft.Extensions.DependencyInjection;
using Springwood.Components;
using Springwood.Messaging;

namespace Springwood.Outbox;

/// <summary>
/// The JSON of stored events. Their classes were written for delivery in memory, and System.Text.Json would silently leave out
/// a private setter's value and the members of a subclass.
/// </summary>
internal static class EventSerializer
{
    [UnconditionalSuppressMessage("Trimming", "IL2026", Justification = "Only where the application allows reflection.")]
    [UnconditionalSuppressMessage("AOT", "IL3050", Justification = "Only where the application allows reflection.")]
    public static IMessageSerializer Of(IServiceProvider root)
    {
        if (root.GetService<IMessageSerializer>() is not null || !JsonSerializer.IsReflectionEnabledByDefault)
        {
            return Messenger.SerializerOf(root);
        }

        return new JsonMessageSerializer(new(JsonSerializerDefaults.Web)
        {
            IncludeFields = true,
            TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { SetWhatIsWritten, RefuseLostMembers } },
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

    private static void RefuseLostMembers(JsonTypeInfo declared)
    {
        if (declared is not { Kind: JsonTypeInfoKind.Object, Type.IsSealed: false, PolymorphismOptions: null })
        {
            return;
        }

        var own = declared.OnSerializing;
        declared.OnSerializing = value =>
        {
            var actual = value.GetType();
            if (actual != declared.Type && !actual.Assembly.IsDynamic)
            {
                string name = TypeNames.Of(declared.Type);
                throw new InvalidOperationException(
                    $"An event holds a {TypeNames.Of(actual)} where it declares {name}, and the outbox would not give it back as "
                    + $"one. Put [JsonDerivedType] on {name}, or declare the subclass.");
            }

            own?.Invoke(value);
        };
    }
}
