using System.Text.RegularExpressions;
using Springwood.Values;

namespace Springwood.Logging.Shipping;

/// <summary>Makes each event a stream of one entry: <c>{"stream":{labels},"values":[["time","line",{metadata}]]}</c>.</summary>
internal static class LokiStream
{
    // Loki's own limits are 15 labels of 2,048 bytes, and 128 entries of metadata in 64KB.
    private const int MostLabels = 15;
    private const int LongestValue = 1024;

    private static readonly FieldRules Metadata =
        new(NameOf, FieldValues.Text) { LongestValue = LongestValue, MostFields = 100, MostBytes = 32 * 1024 };

    public static JsonLineLayout Read(PluginSettings settings)
    {
        var format = settings.Section("format");
        var older = format?.Section("label");
        format?.Ignore("staticLabels", "entries are grouped by their labels in any case");
        format?.Ignore("sortByTime", "Loki takes entries out of order");
        foreach (string name in (string[])["readMarkers", "nopex", "streamCache"])
        {
            (older ?? settings).Ignore(name, "labels come from their patterns alone");
        }

        var labels = ReadLabels(settings, older);
        var entry = new List<PatternConverter>
        {
            JsonValues.String(new NumberConverter(e => (e.UtcTicks - DateTime.UnixEpoch.Ticks) * TimeSpan.NanosecondsPerTick)),
            JsonValues.String(new WithoutLineEnd { Child = JsonValues.WrittenBy(LokiLine.Read(settings, format).Encode) }),
        };
        if (ReadMetadata(settings, older, labels.Names) is { } metadata)
        {
            entry.Add(metadata.Build());
        }

        var values = JsonValues.Array([JsonValues.Array(entry)]);
        return new(new JsonObjectBuilder().Add("stream", labels.Build()).Add("values", values), "");
    }

    private static string NameOf(string key)
    {
        string name = FieldRules.Clean(key, char.IsAsciiLetterOrDigit);
        return char.IsAsciiLetter(name[0]) ? name : "key_" + name;
    }

    private static PatternConverter Value(PluginSettings settings, string name, string pattern) =>
        JsonValues.String(new Limited { Child = SettingPairs.Compile(settings, name, pattern) });

    private static JsonObjectBuilder ReadLabels(PluginSettings settings, PluginSettings? older)
    {
        var given = older is null ? SettingPairs.Read(settings, "label") : OlderPairs(older, "pattern");
        if (given.Exists(pair => Regex.IsMatch(pair.Value, @",\s*\w+\s*=", RegexOptions.NonBacktracking)))
        {
            settings.Error("labels", $"each label of {settings.Title} needs a line of its own, and no comma before it.");
        }

        var labels = new JsonObjectBuilder();
        if (given.Count == 0)
        {
            return labels
                .Add("app", JsonValues.Constant(settings.ApplicationName ?? settings.ContextName))
                .Add("host", JsonValues.Constant(Environment.MachineName))
                .Add("level", JsonValues.Level);
        }

        if (given.Count > MostLabels)
        {
            settings.Warn("labels", $"{settings.Title} has {given.Count} labels, and Loki usually takes {MostLabels}.");
        }

        foreach (var (name, pattern) in given)
        {
            if (name != NameOf(name) || labels.Names.Contains(name))
            {
                settings.Error("labels", $"{ConfigReport.Quote(name)} of {settings.Title} cannot name a label. "
                    + "Use letters, digits and underscores, and each name once.");
            }

            labels.AddOptional(name, Value(settings, name, pattern));
        }

        return labels;
    }

    private static JsonObjectBuilder? ReadMetadata(PluginSettings settings, PluginSettings? older, IReadOnlySet<string> labels)
    {
        var section = settings.Section("structuredMetadata");
        if (section?.Node.Text?.Trim().ToUpperInvariant() is "OFF" or "FALSE")
        {
            return null;
        }

        var given = section is null ? OlderPairs(older, "structuredMetadataPattern") : SettingPairs.Read(section);
        var fields = new JsonObjectBuilder().Add(RecordFormat.ReadIdField(settings) is { } id ? NameOf(id) : null,
            JsonValues.String(JsonValues.WrittenBy((_, to) => RecordId.WriteText(RecordId.Current, to))));
        if (given.Count == 0)
        {
            return fields.Add(labels.Contains("level") ? null : "level", JsonValues.Level)
                .Add("logger", JsonValues.Logger())
                .Add("thread", JsonValues.Thread)
                .AddOptional("trace_id", JsonValues.TraceId)
                .AddOptional("span_id", JsonValues.SpanId)
                .Reserve([.. labels])
                .AddFlat(Metadata);
        }

        foreach (var (name, pattern) in given.Where(pair => !pair.Name.Contains('*')))
        {
            fields.AddOptional(NameOf(name), Value(settings, name, pattern));
        }

        if (given.Exists(pair => pair.Name.Contains('*') && pair is not ("*" or "*!", "%%mdc" or "%%kvp")))
        {
            settings.Error("structuredMetadata", $"of Loki4j's bulk patterns, {settings.Title} takes *=%%mdc and *=%%kvp.");
        }

        return fields.Reserve([.. labels]).AddFlat(Metadata with
        {
            HasContext = given.Exists(pair => pair.Value == "%%mdc"),
            HasArguments = given.Exists(pair => pair.Value == "%%kvp"),
        });
    }

    private static List<(string Name, string Value)> OlderPairs(PluginSettings? label, string setting)
    {
        if (label?.Text(setting) is not { } text)
        {
            return [];
        }

        string between = label.Text("pairSeparator") ?? ",";
        string[] pairs = between.StartsWith("regex:", StringComparison.Ordinal)
            ? Regex.Split(text, between["regex:".Length..], RegexOptions.ExplicitCapture, TimeSpan.FromSeconds(1))
            : text.Split(between);
        return SettingPairs.Split(label, pairs, label.Text("keyValueSeparator") ?? "=");
    }

    private sealed class Limited : CompositePatternConverter
    {
        protected override void Transform(LogEvent logEvent, ReadOnlySpan<byte> text, LogBuffer output)
        {
            int start = output.Length;
            output.Append(text);
            output.Cut(start, LongestValue);
        }
    }

    private sealed class WithoutLineEnd : CompositePatternConverter
    {
        protected override void Transform(LogEvent logEvent, ReadOnlySpan<byte> text, LogBuffer output) =>
            output.Append(text.TrimEnd("\r\n"u8));
    }
}
