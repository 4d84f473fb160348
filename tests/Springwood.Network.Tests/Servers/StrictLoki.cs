using System.Collections.Concurrent;
using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Springwood.Network.Tests.Servers;

/// <summary>
/// Loki's push API with its usual limits, as its documentation gives them. It keeps the valid entries of a push that it refuses,
/// and ignores an entry that it has already.
/// </summary>
internal sealed partial class StrictLoki
{
    private readonly ConcurrentDictionary<string, Entry> _entries = [];

    public Entry[] Entries => [.. _entries.Values.OrderBy(entry => entry.Metadata.GetValueOrDefault("event_uid"))];

    public Func<Entry, bool> IsTooOld { get; init; } = _ => false;

    public (int, string) Answer(Posted request)
    {
        if (request.Line != "POST /loki/api/v1/push" || request.Headers["Content-Type"] != "application/json")
        {
            return (404, "404 page not found");
        }

        string fault = null;
        var push = JsonElement.Parse(request.Body, new() { AllowDuplicateProperties = false });
        foreach (var stream in push.GetProperty("streams").EnumerateArray())
        {
            foreach (var value in stream.GetProperty("values").EnumerateArray())
            {
                var entry = new Entry(
                    Texts(stream.GetProperty("stream")),
                    long.Parse(value[0].GetString(), CultureInfo.InvariantCulture),
                    value[1].GetString(),
                    value.GetArrayLength() > 2 ? Texts(value[2]) : []);
                if (FaultOf(entry) is { } found)
                {
                    fault = found;
                }
                else
                {
                    _entries.TryAdd($"{stream.GetProperty("stream")}{value}", entry);
                }
            }
        }

        return fault is null ? (204, "") : (400, fault);
    }

    [GeneratedRegex("^[a-zA-Z_][a-zA-Z0-9_]*$")]
    private static partial Regex Name();

    private static Dictionary<string, string> Texts(JsonElement pairs) =>
        pairs.EnumerateObject().ToDictionary(pair => pair.Name, pair => pair.Value.GetString());

    private string FaultOf(Entry entry) => entry switch
    {
        { Labels.Count: 0 or > 15 } => "wrong number of labels",
        { Metadata.Count: > 128 } => "too many structured metadata labels",
        _ when !entry.Labels.Keys.Concat(entry.Metadata.Keys).All(Name().IsMatch) => "invalid name",
        _ when entry.Labels.Values.Any(text => Encoding.UTF8.GetByteCount(text) > 2048) => "label value too long",
        _ when entry.Metadata.Sum(pair => Encoding.UTF8.GetByteCount(pair.Key + pair.Value)) > 65_536 => "metadata too large",
        _ when Encoding.UTF8.GetByteCount(entry.Line) > 262_144 => "Max entry size exceeded",
        _ when IsTooOld(entry) => "entry too far behind",
        _ => null,
    };

    public sealed record Entry(Dictionary<string, string> Labels, long Time, string Line, Dictionary<string, string> Metadata);
}
