using System.Text.Json.Nodes;

namespace Springwood.Cli.Errors;

/// <summary>Prints groups of failures, for reading or as JSON.</summary>
internal sealed class GroupPrinter(Terminal terminal, ErrorGroups groups, DateTimeOffset now)
{
    private const string Bars = "▁▂▃▄▅▆▇█";
    private const char NoBar = '·';
    private const int LabelWidth = 10;

    /// <summary>Returns the number of groups.</summary>
    public int Print(bool asJson)
    {
        var sorted = groups.Sorted(now);
        foreach (var group in sorted)
        {
            if (asJson)
            {
                terminal.WriteLine(JsonOf(group).ToJsonString());
            }
            else
            {
                PrintForReading(group, isFirst: group == sorted[0]);
            }
        }

        terminal.Flush();
        return sorted.Count;
    }

    private static string ChartOf(long[] counts)
    {
        long most = counts.DefaultIfEmpty().Max();
        return string.Concat(counts.Select(count => count == 0 ? NoBar : Bars[(int)((count * Bars.Length - 1) / most)]));
    }

    private static JsonArray ArrayOf(IEnumerable<string> texts) => [.. texts.Select(text => (JsonNode)text)];

    private static JsonObject JsonOf(SharedValue shared) =>
        new() { ["key"] = shared.Key, ["value"] = shared.Value, ["count"] = shared.Count };

    private void PrintForReading(ErrorGroup group, bool isFirst)
    {
        if (!isFirst)
        {
            terminal.WriteLine();
        }

        string title = string.IsNullOrEmpty(group.Type) ? group.Message : $"{group.Type}: {group.Message}";
        terminal.WriteLine($"{group.Count} × {title}{(ErrorGroups.IsNew(group, now) ? "  (new)" : "")}");
        PrintRow("service", group.Service);
        PrintRow("logged", group.Logger is null ? group.Template : $"{group.Logger} : {group.Template}");
        foreach (string frame in group.Frames)
        {
            PrintRow("at", frame);
        }

        if (group.First is not null)
        {
            PrintRow("first", Times.Of(group.First, terminal.Zone));
            PrintRow("last", Times.Of(group.Last, terminal.Zone));
            PrintRow("chart", $"{ChartOf(groups.ChartOf(group))}  {groups.Period.TotalMinutes:0} min a bar");
        }

        PrintRow("shared", string.Join(", ", group.Shared.Select(shared => $"{shared.Key}={shared.Value}")));
        PrintRow("examples", string.Join(" ", group.Examples));
    }

    private void PrintRow(string label, string? text)
    {
        if (!string.IsNullOrEmpty(text))
        {
            terminal.WriteLine($"    {label.PadRight(LabelWidth)}{text}");
        }
    }

    private JsonObject JsonOf(ErrorGroup group) => new()
    {
        ["count"] = group.Count,
        ["new"] = ErrorGroups.IsNew(group, now),
        ["service"] = group.Service,
        ["type"] = group.Type,
        ["message"] = group.Message,
        ["logger"] = group.Logger,
        ["template"] = group.Template,
        ["frames"] = ArrayOf(group.Frames),
        ["first"] = group.First is null ? null : Times.Of(group.First, terminal.Zone),
        ["last"] = group.Last is null ? null : Times.Of(group.Last, terminal.Zone),
        ["shared"] = new JsonArray([.. group.Shared.Select(JsonOf)]),
        ["examples"] = ArrayOf(group.Examples),
    };
}
