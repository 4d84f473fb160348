using Microsoft.Extensions.Configuration;
using Springwood.Values;

namespace Springwood.Logging.Configuration;

/// <summary>Reads <c>Springwood:Logging</c> into the nodes that the same set-up in XML would give.</summary>
internal sealed class SettingsReader(ConfigReport report)
{
    public const string SectionName = "Springwood:Logging";

    public static readonly string[] Keys =
    [
        "Enabled", "Config", "Appenders", "Root", "Loggers", "Properties", "ContextName", "TurboFilters", "ConversionRules",
        "EscapeControlCharacters", "Debug", "Targets", "Recorder", "RepeatLimit", "Redact", "Instance", "SendCauseId",
    ];

    /// <summary>What any of the packages reads under <c>Springwood</c>.</summary>
    private static readonly string[] Sections =
        ["Logging", "Profiles", "Web", "Components", "Messaging", "Kafka", "RabbitMQ", "Remote", "Outbox", "Caching", "Quartz"];

    /// <summary>Settings have no order, so these are put in scope unexpanded, and may refer to each other.</summary>
    public static IEnumerable<(string Name, string Value)> Properties(IConfiguration? configuration)
    {
        if (configuration?.GetSection(SectionName + ":Properties") is not { } section || !section.Exists())
        {
            return [];
        }

        return from pair in section.AsEnumerable(makePathsRelative: true)
               where pair.Value is not null
               select (pair.Key.Replace(':', '.'), pair.Value);
    }

    public List<ConfigNode> Read(IConfiguration? configuration)
    {
        foreach (var stray in configuration?.GetSection("Springwood").GetChildren()
            .Where(section => !Sections.Contains(section.Key, StringComparer.OrdinalIgnoreCase)) ?? [])
        {
            string advice = Keys.Contains(stray.Key, StringComparer.OrdinalIgnoreCase)
                ? $" It goes under {SectionName}."
                : ConfigReport.Suggest(stray.Key, Sections);
            report.Warn(PlaceOf(stray), $"there is no setting \"{stray.Key}\".{advice}");
        }

        return [.. configuration?.GetSection(SectionName).GetChildren().SelectMany(ReadTopLevel) ?? []];
    }

    private static ConfigPlace PlaceOf(IConfigurationSection section) => new(section.Path);

    private static ConfigNode Leaf(string name, string? text, IConfigurationSection at) => new(name, PlaceOf(at)) { Text = text };

    private static bool IsList(List<IConfigurationSection> children) =>
        children.Count > 0 && children.TrueForAll(child => child.Key.All(char.IsAsciiDigit));

    private static string ToJson(List<IConfigurationSection> children, LogBuffer json)
    {
        bool isList = IsList(children);
        json.Append(isList ? "["u8 : "{"u8);
        foreach (var child in children)
        {
            json.Append(child == children[0] ? [] : ","u8);
            if (!isList)
            {
                json.AppendJsonString(child.Key);
                json.Append(":"u8);
            }

            if (child.Value is null)
            {
                ToJson([.. child.GetChildren()], json);
            }
            else
            {
                json.AppendJsonString(child.Value);
            }
        }

        json.Append(isList ? "]"u8 : "}"u8);
        return json.ToString();
    }

    private IEnumerable<ConfigNode> ReadTopLevel(IConfigurationSection section)
    {
        switch (Array.Find(Keys, key => key.Equals(section.Key, StringComparison.OrdinalIgnoreCase)))
        {
            case "Recorder" or "RepeatLimit" when section.Value is { Length: > 0 }:
                string example = ConfigNode.SameName(section.Key, "Recorder")
                    ? """{ "Level": "Debug" }"""
                    : """{ "Count": 100, "Per": "1 second" }""";
                report.Error(PlaceOf(section), $"\"{section.Key}\" takes an object, such as {example}.");
                return [];
            case "Appenders" or "Loggers" or "Properties" or "TurboFilters" or "ConversionRules" or "Targets"
                when section.Value is { Length: > 0 }:
                report.Error(PlaceOf(section), $"\"{section.Key}\" takes an object or an array, not text.");
                return [];
            case "Enabled" or "SendCauseId" when section.Value is { Length: > 0 } text && !bool.TryParse(text, out _):
                report.Error(PlaceOf(section), $"it is {ConfigReport.Quote(text)}, but must be true or false.");
                return [];
            case "Enabled" or "Config" or "Properties" or "Instance" or "SendCauseId":
                return [];
            case "Appenders":
                return Named("appender", section);
            case "Loggers":
                return Named("logger", section).Select(WithLevel).Select(DefaultAsRoot);
            case "Root":
                return Convert("root", section, 0).Select(WithLevel);
            case "TurboFilters":
                return section.GetChildren().SelectMany(filter => Convert("turboFilter", filter, 0));
            case "Targets":
                return section.GetChildren().SelectMany(target => Convert("target", target, 0));
            case "ConversionRules":
                return from rule in section.GetChildren()
                       from node in Convert("conversionRule", rule, 0)
                       let word = Leaf("conversionWord", rule.Key, rule)
                       select node with { Class = node.Class ?? node.Text, Children = [word, .. node.Children] };
            case null:
                string advice = section.Key.Equals("LogLevel", StringComparison.OrdinalIgnoreCase)
                    ? " Levels go under Logging:LogLevel, or here under Root and Loggers."
                    : ConfigReport.Suggest(section.Key, Keys);
                report.Warn(PlaceOf(section), $"there is no setting \"{section.Key}\".{advice}");
                return [];
            default:
                return Convert(section.Key, section, 0);
        }
    }

    // "Shelter": "Debug" is short for a logger with only a level.
    private static ConfigNode WithLevel(ConfigNode logger) => string.IsNullOrEmpty(logger.Text)
        ? logger
        : logger with { Text = null, Children = [.. logger.Children, new("level", logger.Place) { Text = logger.Text }] };

    // That is the root's name under Logging:LogLevel.
    private static ConfigNode DefaultAsRoot(ConfigNode logger) => ConfigNode.SameName(logger.TextOf("name") ?? "", "Default")
        ? logger with { Name = "root", Children = [.. logger.Children.Where(child => !child.Is("name"))] }
        : logger;

    private IEnumerable<ConfigNode> Named(string kind, IConfigurationSection section) =>
        from child in section.GetChildren()
        from node in Convert(kind, child, 0)
        select node.Child("name") is null ? node with { Children = [Leaf("name", child.Key, child), .. node.Children] } : node;

    private List<ConfigNode> Convert(string name, IConfigurationSection section, int depth)
    {
        if (section.Path.Count(':') > XmlConfigReader.MaxDepth)
        {
            report.Error(PlaceOf(section), $"the settings nest more than {XmlConfigReader.MaxDepth} deep.");
            return [];
        }

        List<IConfigurationSection> children = [.. section.GetChildren()];
        if (depth > 0 && (ConfigNode.SameName(name, "Appenders") || ConfigNode.SameName(name, "AppenderRefs")))
        {
            return [.. from item in children.DefaultIfEmpty(section)
                       from target in (item.Value ?? "")
                           .Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                       select Leaf("appender-ref", target, item)];
        }

        if (ConfigNode.SameName(name, "CustomFields") && children.Count > 0)
        {
            return [Leaf(name, ToJson(children, new LogBuffer()), section)];
        }

        if (IsList(children))
        {
            return [.. children.SelectMany(item => Convert(name, item, depth))];
        }

        var type = children.Find(child => ConfigNode.SameName(child.Key, "Type") || ConfigNode.SameName(child.Key, "Class"));
        var settings = children.Where(child => child != type).SelectMany(child => Convert(child.Key, child, depth + 1));
        return [Leaf(name, section.Value, section) with { Class = type?.Value, Children = [.. settings] }];
    }
}
