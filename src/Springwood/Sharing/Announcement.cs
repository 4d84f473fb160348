using System.Text.Json;
using System.Text.Json.Serialization;

namespace Springwood.Sharing;

/// <summary>
/// What an instance tells the others, again and again. It has every rule that it knows, so any one brings a newcomer up to date.
/// </summary>
/// <param name="Version">The version of this format. One that is not known is passed over.</param>
/// <param name="Service">Only instances of the same service heed it.</param>
/// <param name="Instance">The sender.</param>
/// <param name="IsLeaving">Whether that is stopping.</param>
/// <param name="Holds">The ids of the rules that are in force there.</param>
/// <param name="Rules">The rules.</param>
internal sealed record Announcement(
    int Version, string Service, string Instance, bool IsLeaving, string[] Holds, SharedRule[] Rules)
{
    public const int CurrentVersion = 1;

    /// <summary>Null if it is of another version.</summary>
    /// <exception cref="JsonException">It is no announcement.</exception>
    public static Announcement? Parse(ReadOnlySpan<byte> json)
    {
        var root = JsonElement.Parse(json);
        if (root.ValueKind != JsonValueKind.Object || !root.TryGetProperty("version", out var version))
        {
            throw new JsonException("It has no version.");
        }

        return version.ValueKind == JsonValueKind.Number && version.TryGetInt32(out int number) && number == CurrentVersion
            ? root.Deserialize(AnnouncementJson.Default.Announcement)
            : null;
    }

    public byte[] ToJson() => JsonSerializer.SerializeToUtf8Bytes(this, AnnouncementJson.Default.Announcement);
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    UseStringEnumConverter = true,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(Announcement))]
internal sealed partial class AnnouncementJson : JsonSerializerContext;
