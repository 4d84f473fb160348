using System.Buffers;
using System.Text.Json;
using Springwood.History;

namespace Springwood.AspNetCore.Diagnostics;

/// <summary>One search as it runs. What it has found so far can be written at any time, from another thread.</summary>
internal abstract class Search(HistoryReach reach, SearchRequest request)
{
    private readonly Lock _lock = new();
    private long _found;
    private long _reported;

    public SearchProgress Progress { get; } = new();

    protected HistoryReach Reach => reach;

    protected SearchRequest Request => request;

    public abstract Task RunAsync(CancellationToken cancellation);

    /// <summary>One line of JSON. While the search runs, it has the results only if they have changed.</summary>
    public ReadOnlyMemory<byte> Report(bool isDone)
    {
        var output = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(output))
        {
            json.WriteStartObject();
            json.WriteBoolean("done", isDone);
            if (!isDone && Progress.Share is { } share)
            {
                json.WriteNumber("progress", Math.Round(share, 3));
            }

            lock (_lock)
            {
                if (isDone || _found > _reported)
                {
                    _reported = _found;
                    WriteAll(json, isDone);
                }
            }

            json.WriteEndObject();
        }

        output.Write("\n"u8);
        return output.WrittenMemory;
    }

    /// <summary>Writes the results, and returns what they show to be missing.</summary>
    protected abstract IEnumerable<string> WriteResults(Utf8JsonWriter json);

    protected async Task CollectAsync(IAsyncEnumerable<LogEntry> entries, Action<LogEntry> add)
    {
        await foreach (var entry in entries)
        {
            lock (_lock)
            {
                add(entry);
                _found++;
            }
        }
    }

    private void WriteAll(Utf8JsonWriter json, bool isDone)
    {
        json.WriteTime("at", request.Now);
        json.WriteTexts("sources", reach.Events.Names);
        json.WriteString("advice", reach.Advice);
        string[] gaps = [.. WriteResults(json), .. Progress.Gaps, .. reach.Events.Caveats];
        json.WriteTexts("gaps", gaps.Distinct().Select(EntryJson.Shown));
        json.WriteBoolean("isWhole", isDone && gaps.Length == 0);
    }
}
