using System.Text.Json.Serialization.Metadata;
using Springwood.Components;
using Springwood.Messaging;

namespace Springwood.Outbox;

/// <summary>The JSON of stored events, which refuses what would come back without the members of its subclass.</summary>
internal static class EventSerializer
{
    public static IMessageSerializer Of(IServiceProvider root) => EventJson.SerializerOf(root, RefuseLostMembers);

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
