using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Json.Schema;
using Microsoft.Extensions.Configuration;
using Springwood.Logging;
using Springwood.Logging.Appenders;
using Springwood.Logging.Configuration;
using Springwood.Logging.Engine;
using Springwood.Logging.Layouts;

namespace Springwood.Cli.Tests;

/// <summary>Holds schemas/springwood.schema.json against what the binder reads, in both directions.</summary>
public class SchemaTests
{
    // Spellings that are there for files from Java, and second names of appenders, are not offered to an editor.
    private static readonly string[] NotOffered =
    [
        "encoding", "includeCallerInfo", "jsonGeneratorDecorator", "jsonFactoryDecorator",
        "timeBasedFileNamingAndTriggeringPolicy",
        "LogstashTcpSocket", "LogstashUdpSocket", "Amqp", "OpenTelemetry",
        "ringBufferSize", "remoteHost", "writeTimeout", "reconnectionDelay", "secondaryConnectionTTL", "connectionSource",
        "dbNameResolver", "keyingStrategy", "jdbcUrl", "url", "useSsl", "verifyHostname", "trustStore", "trustStorePassphrase",
        "keyStore", "keyStorePassphrase", "fileHeader", "presentationHeader",
        "Serilog", "cyclicBufferTracker", "Loki4j", "Elasticsearch", "GelfTcpTls", "StackdriverJson", "graylogHost",
        "graylogPort", "compressionMethod", "type", "shortPatternLayout", "fullPatternLayout",
    ];

    private static readonly (string Type, string Setting)[] OfferedElsewhere =
    [
        ("Async", "appender-ref"), ("Evaluator", "evaluator"), ("Evaluator", "name"), ("PatternLayout", "layout"),
        ("Udp", "syslogHost"), ("Udp", "destination"), ("RabbitMQ", "name"),
        ("Loki", "http"), ("Loki", "format"), ("Loki", "message"),
    ];

    private static readonly string Text = File.ReadAllText(Repository.PathOf("schemas/springwood.schema.json"));
    private static readonly JsonNode Root = JsonNode.Parse(Text);
    private static readonly JsonSchema Schema = JsonSchema.FromText(Text);

    private static readonly Dictionary<string, Type> Kinds =
        new() { ["appender"] = typeof(Appender), ["encoder"] = typeof(LogEncoder), ["filter"] = typeof(LogFilter) };

    // The schema describes the appenders of the other packages too.
    static SchemaTests()
    {
        new Kafka.KafkaLogPart().Register();
        new Mail.MailLogPart().Register();
        new SerilogBridge.SerilogPart().Register();
        new OpenTelemetry.OpenTelemetryLogPart().Register();
        new RabbitMQ.RabbitMQLogPart().Register();
    }

    public static TheoryData<string, string> Plugins => new(
        from kind in Kinds
        from name in LogPlugins.Registry.OfKind(kind.Value).Where(p => p.IsBuiltIn).Select(p => p.ShortName)
            .Distinct().Except(NotOffered)
        select (kind.Key, name));

    [Fact]
    public void It_is_a_valid_schema() => Assert.True(MetaSchemas.Draft7.Evaluate(Root).IsValid);

    [Fact]
    public void It_has_the_keys_of_the_section_and_each_example_binds()
    {
        var keys = Root["properties"]["Springwood"]["properties"]["Logging"]["properties"].AsObject();

        Assert.Equal(SettingsReader.Keys.Order(), keys.Select(key => key.Key).Order());
        Assert.All(keys.Where(key => SampleOf(key.Value) is not null), key =>
            AssertBinds(new() { [key.Key] = SampleOf(key.Value) }));
    }

    [Theory]
    [MemberData(nameof(Plugins))]
    public void Each_setting_that_it_offers_binds(string kind, string type) =>
        Assert.All(
            Described(kind, type)["properties"].AsObject().Where(setting => SampleOf(setting.Value) is not null), setting =>
        {
            var plugin = Smallest(kind, type);
            plugin[setting.Key] = SampleOf(setting.Value);
            AssertBinds(SectionWith(kind, plugin));
        });

    [Theory]
    [MemberData(nameof(Plugins))]
    public void Each_setting_that_is_read_is_offered(string kind, string type)
    {
        var nodes = new SettingsReader(new ConfigReport()).Read(SettingsOf(SectionWith(kind, Smallest(kind, type))));
        var node = nodes.Single(n => n.TextOf("name") == "out");
        var binding = new Binding(new ConfigReport(), LogPlugins.Registry);
        _ = new AppenderSet(nodes, binding, new LayoutEnvironment());
        var settings =
            new PluginSettings(node.Child(kind) ?? node.Child(kind + "s") ?? node, kind, binding, new LayoutEnvironment());
        LogPlugins.Registry.Find(Kinds[kind], type).Single(plugin => plugin.IsBuiltIn).Create(settings);
        string[] offered = [.. Described(kind, type)["properties"].AsObject().Select(setting => setting.Key), "charset"];

        Assert.DoesNotContain(settings.Asked.Except(NotOffered), name => !OfferedElsewhere.Contains((type, name))
            && !offered.Any(key => ConfigNode.SameName(key, name) || ConfigNode.SameName(key, name + "s")) && !HasNoEffect(name));

        bool HasNoEffect(string name)
        {
            var plugin = Smallest(kind, type);
            plugin[name] = "true";
            return Messages(SectionWith(kind, plugin)).Any(message => message.Text.Contains("has no effect"));
        }
    }

    [Theory]
    [InlineData("""{ "Root": "Loud" }""")]
    [InlineData("""{ "Appenders": { "out": { "Type": "File", "File": "a", "Append": "maybe" } } }""")]
    [InlineData(
        """{ "Appenders": { "out": { "Type": "Console", "Filters": [{ "Type": "Level", "Level": "Error", "OnMatch": "Skip" }] } } }""")]
    public void Both_object_to_a_bad_value(string section)
    {
        Assert.False(Schema.Evaluate(Wrap(JsonNode.Parse(section).AsObject())).IsValid);
        Assert.NotEmpty(Messages(JsonNode.Parse(section).AsObject()));
    }

    [Fact]
    public void The_settings_in_the_manual_are_valid_and_bind()
    {
        var blocks = Regex.Matches(File.ReadAllText(Repository.PathOf("docs/configuration.md")), "(?s)```json\n(.*?)```");

        Assert.NotEmpty(blocks);
        Assert.All(blocks, block => AssertBinds(JsonNode.Parse(block.Groups[1].Value)["Springwood"]["Logging"].AsObject()));
    }

    private static JsonNode SampleOf(JsonNode setting) => (setting["examples"]?[0] ?? setting["default"])?.DeepClone();

    /// <summary>A type's part of the schema, with the settings that it shares with others written out.</summary>
    private static JsonNode Described(string kind, string type)
    {
        var own = Assert.Single(Root["definitions"][kind]["allOf"].AsArray(), clause =>
            (string)clause["if"]["properties"]["Type"]["const"] == type)["then"].DeepClone();
        foreach (var (name, setting) in own["allOf"] is null ? [] : Root["definitions"]["delivery"]["properties"].AsObject())
        {
            own["properties"][name] = setting.DeepClone();
        }

        return own;
    }

    private static JsonObject Smallest(string kind, string type)
    {
        var plugin = SampleOf(Described(kind, type))?.AsObject() ?? [];
        plugin["Type"] = type;
        return plugin;
    }

    private static JsonObject SectionWith(string kind, JsonObject plugin) => new()
    {
        ["Appenders"] = new JsonObject
        {
            ["out"] = kind switch
            {
                "encoder" => new JsonObject { ["Type"] = "Console", ["Encoder"] = plugin },
                "filter" => new JsonObject { ["Type"] = "Console", ["Filters"] = new JsonArray(plugin) },
                _ => plugin,
            },
            ["console"] = new JsonObject { ["Type"] = "Console" },
        },
    };

    private static JsonObject Wrap(JsonObject section) =>
        new() { ["Springwood"] = new JsonObject { ["Logging"] = section.DeepClone() } };

    private static IConfiguration SettingsOf(JsonObject section) =>
        new ConfigurationBuilder().AddJsonStream(new MemoryStream(Encoding.UTF8.GetBytes(Wrap(section).ToJsonString()))).Build();

    private static IReadOnlyList<StatusMessage> Messages(JsonObject section)
    {
        var report = new ConfigReport();
        var config = ConfigLoader.Resolve(new ConfigSources(new() { Configuration = SettingsOf(section) }), report);
        PipelineBuilder.Build(config, new Binding(report, LogPlugins.Registry) { IsCheck = true });
        return report.Messages;
    }

    private static void AssertBinds(JsonObject section)
    {
        Assert.True(Schema.Evaluate(Wrap(section)).IsValid, section.ToJsonString());
        Assert.DoesNotContain(Messages(section), m =>
            m.Level == StatusLevel.Error || Regex.IsMatch(m.Text, "no (property|setting|appender)"));
    }
}
