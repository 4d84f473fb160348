using System.IO.Compression;

namespace Springwood.Bench.Searching;

/// <summary>
/// A log as LogstashEncoder writes it, of requests that overlap. Three fail: near the start, in the middle and near the end. Each
/// of those has published a message, whose listener has a trace of its own, so that its story takes three rounds of ids.
/// </summary>
internal sealed class SampleLog(TextWriter writer)
{
    /// <summary>The events of a failed request and of its listener.</summary>
    public const int StoryEvents = EventsOfRequest + 4;

    public static readonly (string Place, double Share, string ErrorId)[] Failures =
    [
        ("near the start", 0.01, "5d1c0a7e93b24f68"),
        ("in the middle", 0.5, "7f3a9c01be44d2a5"),
        ("near the end", 0.99, "c2e8b6104f7d93aa"),
    ];

    private const int EventsOfRequest = 5;
    private const int OverlappingRequests = 16;

    private static readonly string[] Towns = ["Oakby", "Elmstead", "Birchover", "Ashford", "Hazelton"];

    private readonly Random _random = new(17);
    private DateTime _time = new(2026, 12, 25, 0, 0, 0, DateTimeKind.Utc);
    private long _written;

    public static void Write(string path, long bytes)
    {
        using var file = File.Create(path);
        using var packed = path.EndsWith(".gz", StringComparison.Ordinal) ? new GZipStream(file, CompressionLevel.Optimal) : null;
        using var writer = new StreamWriter(packed ?? (Stream)file, bufferSize: 1 << 16);
        var log = new SampleLog(writer);
        for (int failed = 0; log._written < bytes;)
        {
            bool fails = failed < Failures.Length && log._written >= bytes * Failures[failed].Share;
            log.WriteRequests(fails ? Failures[failed++].ErrorId : null);
        }
    }

    private void WriteRequests(string? errorId)
    {
        string[] contexts = [.. Enumerable.Range(0, OverlappingRequests).Select(_ => $"\"requestId\":\"{Hex(16)}\",{Trace()}")];
        string? message = errorId is null ? null : $"\"messageId\":\"{Hex(32)}\"";
        for (int step = 0; step < EventsOfRequest; step++)
        {
            foreach (string context in contexts)
            {
                WriteEvent("INFO", 20000, context);
            }

            if (step == 0 && message is not null)
            {
                WriteEvent("INFO", 20000, $"{contexts[0]},{message}");
            }
        }

        if (errorId is not null)
        {
            const string Exception =
                @"System.InvalidOperationException: No van\n   at Depot.Parcels.Send() in Parcels.cs:line 32\n";
            WriteEvent("ERROR", 40000, $"\"stack_trace\":\"{Exception}\",{contexts[0]},\"errorId\":\"{errorId}\"");
            string trace = Trace();
            WriteEvent("INFO", 20000, $"{message},{trace}");
            WriteEvent("INFO", 20000, trace);
        }
    }

    private void WriteEvent(string level, int levelValue, string context)
    {
        _time = _time.AddMilliseconds(_random.Next(3));
        int parcel = _random.Next(1_000_000);
        string town = Towns[_random.Next(Towns.Length)];
        string line = $$"""{"@timestamp":"{{_time:yyyy-MM-ddTHH:mm:ss.fff}}Z","@version":"1","""
            + $$""" "message":"Sent {{parcel}} to {{town}}",""".TrimStart()
            + $$""" "logger_name":"Depot.Parcels","thread_name":".NET TP Worker","level":"{{level}}",""".TrimStart()
            + $$""" "level_value":{{levelValue}},{{context}},"parcelId":{{parcel}},"town":"{{town}}"}""".TrimStart();
        writer.Write(line);
        writer.Write('\n');
        _written += line.Length + 1;
    }

    private string Trace() => $"\"traceId\":\"{Hex(32)}\",\"spanId\":\"{Hex(16)}\"";

    private string Hex(int digits) => _random.GetHexString(digits, lowercase: true);
}
