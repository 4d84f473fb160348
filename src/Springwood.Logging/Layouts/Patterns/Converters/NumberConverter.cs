namespace Springwood.Logging.Layouts;

/// <summary>A number of the event's, or <paramref name="missing"/> when it has none.</summary>
internal sealed class NumberConverter(Func<LogEvent, long?> read, string? format = null, string missing = "?") : PatternConverter
{
    public static NumberConverter MillisecondsSince(DateTimeOffset start) =>
        new(e => (e.UtcTicks - start.UtcTicks) / TimeSpan.TicksPerMillisecond);

    public static NumberConverter Epoch(WordSite site) => site.FirstOption?.ToUpperInvariant() switch
    {
        null or "" or "MILLIS" or "MILLISECONDS" => MillisecondsSince(DateTimeOffset.UnixEpoch),
        "SECONDS" => new(e => e.Timestamp.ToUnixTimeSeconds()),
        _ => throw site.Error($"%{site.Node.Word} takes seconds or milliseconds, not \"{site.FirstOption}\".", option: 0),
    };

    /// <summary>Numbers the events that it formats, from 1 or from another start.</summary>
    public static NumberConverter Counter(long first = 1)
    {
        long count = first - 1;
        return new(_ => Interlocked.Increment(ref count));
    }

    public override void Format(LogEvent logEvent, LogBuffer output)
    {
        if (read(logEvent) is { } number)
        {
            output.AppendFormatted(number, format);
        }
        else
        {
            output.Append(missing);
        }
    }
}
