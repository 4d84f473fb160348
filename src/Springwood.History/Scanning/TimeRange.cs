using System.Text.Json;

namespace Springwood.History;

/// <summary>Rules out a JSON line by its first field, where that is an <c>@timestamp</c> with an offset.</summary>
internal sealed class TimeRange(DateTimeOffset? since, DateTimeOffset? until)
{
    // Two readers may round a time's last digit differently.
    private readonly long _first = (since?.UtcTicks ?? 0) - TimeSpan.TicksPerMillisecond;
    private readonly long _last = (until ?? DateTimeOffset.MaxValue).UtcTicks + TimeSpan.TicksPerMillisecond;

    public static TimeRange? Of(HistoryQuery query) =>
        query is { Since: null, Until: null } ? null : new(query.Since, query.Until);

    public bool Excludes(ReadOnlySpan<byte> line)
    {
        var key = "{\"@timestamp\":\""u8;
        int length = line.StartsWith(key) ? line[key.Length..].IndexOf((byte)'"') : -1;
        var text = length < 0 ? [] : line.Slice(key.Length, length);
        bool hasOffset = text is [.., (byte)'Z'] or [.., (byte)'+' or (byte)'-', _, _, (byte)':', _, _];
        if (!hasOffset || text.ContainsAnyExceptInRange((byte)'+', (byte)'Z'))
        {
            return false;
        }

        var reader = new Utf8JsonReader(line.Slice(key.Length - 1, length + 2));
        return reader.Read() && reader.TryGetDateTimeOffset(out var time) && (time.UtcTicks < _first || time.UtcTicks > _last);
    }
}
