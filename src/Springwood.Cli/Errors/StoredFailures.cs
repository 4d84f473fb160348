using System.Text.Json;
using System.Text.Json.Serialization;

namespace Springwood.Cli.Errors;

/// <summary>Keeps a failure as bytes while it is sorted.</summary>
[JsonSerializable(typeof(LogEntry))]
internal sealed partial class StoredFailures : JsonSerializerContext
{
    public static byte[] Encode(LogEntry failure) => JsonSerializer.SerializeToUtf8Bytes(failure, Default.LogEntry);

    public static LogEntry Decode(byte[] bytes) => JsonSerializer.Deserialize(bytes, Default.LogEntry)!;
}
