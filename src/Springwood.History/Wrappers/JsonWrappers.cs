using System.Runtime.CompilerServices;
using System.Text.Json;

namespace Springwood.History;

/// <summary>Takes a line out of the JSON of Docker's <c>json-file</c> driver or of <c>journalctl -o json</c>.</summary>
internal static class JsonWrappers
{
    private const int MicrosecondDigits = 3;

    /// <summary>
    /// Whether a line that begins with <c>{"</c> may be a wrapper, by its first key. Docker's is <c>log</c>. The journal's keys
    /// come in any order, and are all in capitals.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool MayBeWrapper(ReadOnlySpan<byte> line)
    {
        int at = 2;
        while (at < line.Length && line[at] is (>= (byte)'A' and <= (byte)'Z') or (>= (byte)'0' and <= (byte)'9') or (byte)'_')
        {
            at++;
        }

        return (at < line.Length && line[at] == '"') || line[2..] is [(byte)'l', (byte)'o', (byte)'g', (byte)'"', ..];
    }

    /// <summary>Unwraps the line if it is a whole wrapper. Its text may then have several lines.</summary>
    public static bool TryUnwrap(ref WrappedLine line)
    {
        var text = line.Text.Span;
        if (!text.StartsWith("{\""u8) || !MayBeWrapper(text))
        {
            return false;
        }

        try
        {
            byte[] json = LineText.ToUtf8(text);
            LoneSurrogates.Replace(json);
            return text.StartsWith("{\"log\""u8) ? TryDocker(json, ref line) : TryJournal(json, ref line);
        }
        catch (JsonException)
        {
            return false;
        }
    }

    private static bool TryDocker(byte[] json, ref WrappedLine line)
    {
        var reader = new Utf8JsonReader(json);
        var inner = line;
        bool hasText = false;
        bool hasStream = false;
        for (reader.Read(); reader.Read() && reader.TokenType == JsonTokenType.PropertyName; reader.Skip())
        {
            var name = reader.ValueSpan;
            if (!reader.Read() || reader.TokenType != JsonTokenType.String)
            {
                continue;
            }

            if (name.SequenceEqual("log"u8))
            {
                var text = new byte[reader.ValueSpan.Length];
                var copied = text.AsMemory(0, reader.CopyString(text));
                inner.IsPartial = copied.Span is not [.., (byte)'\n'];
                inner.Text = inner.IsPartial ? copied : copied[..^1];
                hasText = true;
            }
            else if (name.SequenceEqual("stream"u8))
            {
                inner.Channel = reader.GetString();
                hasStream = true;
            }
            else if (name.SequenceEqual("time"u8))
            {
                inner.Time = reader.GetString();
            }
        }

        // The read past the object throws if another follows it.
        bool isWrapper = hasText && hasStream && !reader.Read();
        line = isWrapper ? inner : line;
        return isWrapper;
    }

    private static bool TryJournal(byte[] json, ref WrappedLine line)
    {
        using var document = JsonDocument.Parse(json);
        var root = document.RootElement;
        if (TextOf(root, "__REALTIME_TIMESTAMP") is not { } time || !root.TryGetProperty("MESSAGE"u8, out var message)
            || BytesOf(message) is not { } text)
        {
            return false;
        }

        string? host = TextOf(root, "_HOSTNAME");
        string? process = TextOf(root, "_PID");
        string? container = TextOf(root, "CONTAINER_NAME");
        line.Text = text;
        line.Time = time.Length > MicrosecondDigits ? time[..^MicrosecondDigits] : null;
        line.Service = container ?? TextOf(root, "SYSLOG_IDENTIFIER") ?? TextOf(root, "_COMM");
        line.Instance = container ?? (process is null ? host : $"{host}:{process}");
        line.Channel = line.Service;
        line.IsPartial = TextOf(root, "_LINE_BREAK") == "line-max"
            || (TextOf(root, "CONTAINER_PARTIAL_MESSAGE") == "true" && TextOf(root, "CONTAINER_PARTIAL_LAST") != "true");
        return true;
    }

    // Text with control characters, such as colour codes, is an array of its bytes.
    private static byte[]? BytesOf(JsonElement message)
    {
        if (message.ValueKind != JsonValueKind.Array)
        {
            return message.ValueKind == JsonValueKind.String ? System.Text.Encoding.UTF8.GetBytes(message.GetString()!) : null;
        }

        var bytes = new byte[message.GetArrayLength()];
        int count = 0;
        foreach (var item in message.EnumerateArray())
        {
            if (item.ValueKind != JsonValueKind.Number || !item.TryGetByte(out bytes[count++]))
            {
                return null;
            }
        }

        return bytes;
    }

    private static string? TextOf(JsonElement root, string name) =>
        root.TryGetProperty(name, out var value) && value.ValueKind == JsonValueKind.String ? value.GetString() : null;
}
