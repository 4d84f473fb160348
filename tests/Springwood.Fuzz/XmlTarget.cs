using System.Text;
using System.Text.RegularExpressions;
using Springwood.Logging;
using Springwood.Logging.Configuration;
using Springwood.Logging.Engine;

namespace Springwood.Fuzz;

/// <summary>
/// Reads and binds XML as <c>springwood check</c> does, so no appender starts, and encodes one event with each encoder.
/// </summary>
internal static class XmlTarget
{
    private const string Seed = """
        <configuration scan="true" scanPeriod="30 seconds">
          <include resource="org/springframework/boot/logging/logback/base.xml"/>
          <property name="a" value="${b:-x}" scope="context"/><timestamp key="t" datePattern="yyyyMMdd"/>
          <conversionRule conversionWord="w" converterClass="ch.qos.logback.classic.pattern.DateConverter"/>
          <turboFilter class="DynamicThreshold"><key>k</key><defaultThreshold>WARN</defaultThreshold></turboFilter>
          <appender name="json" class="Console">
            <filter class="Evaluator"><evaluator><expression>level > 1 || message.matches("a.*")</expression></evaluator></filter>
            <encoder class="Logstash"><customFields>{"a":[1,{"b":"${a}"}]}</customFields>
              <provider class="pattern"><pattern>{"n":"#asLong{%line}","m":"#tryJson{%m}"}</pattern></provider>
              <decorator class="MaskingJsonGeneratorDecorator"><path>/a/*/b</path><value>(x)+</value></decorator>
            </encoder>
          </appender>
          <if condition='property("a").contains("x")'><then><logger name="a" level="info"/></then><else><root/></else></if>
          <springProfile name="!a &amp; (b | default)"><root level="INFO"><appender-ref ref="json"/></root></springProfile>
        </configuration>
        """;

    // Whole lines, values and names: a change at any other place seldom leaves the XML well-formed.
    private static readonly Regex[] Parts = [new("(?m)^ *<.*(/>|</\\w+>)"), new("(?<==\")[^\"]*"), new("(?<=>)[^<\n]+(?=</)")];

    public static Target Create(string scratch, string samples)
    {
        string[] files = samples is null ? [] : Directory.GetFiles(samples, "*.xml");
        string[] seeds =
        [
            .. Enumerable.Repeat(Seed, 1 + (files.Length / 4)),
            .. files.Select(file => Regex.Replace(File.ReadAllText(file), "(?s)<!--.*?-->", "")),
        ];
        string[] words =
        [
            "${", "}", "%d{", "%i", "/", "..", ".gz", "(", "&quot;", "10GB", "0", "1 day", "true", "${a}", "{}", "[]", "null",
            .. LogPlugins.Registry.OfKind(typeof(object)).Select(plugin => plugin.Name), .. Targets.Patterns,
        ];
        return new(seeds, words, input => Run(input, Path.Combine(scratch, "logback.xml"))) { PickRange = PickRange };
    }

    private static (int, int) PickRange(string text, Random random)
    {
        var found = Parts[random.Next(Parts.Length)].Matches(text);
        if (found.Count == 0 || random.Next(30) == 0)
        {
            return Target.AnyRange(text, random);
        }

        var part = found[random.Next(found.Count)];
        var (start, end) = part.Value.Contains('<') || random.Next(2) == 0
            ? (0, part.Length)
            : Target.AnyRange(part.Value, random);
        return (part.Index + start, part.Index + end);
    }

    private static string Run(string input, string path)
    {
        File.WriteAllBytes(path, Encoding.UTF8.GetBytes(input));
        var report = new ConfigReport();
        var config = ConfigLoader.Resolve(new ConfigSources(new LogEngineOptions()) { Path = path }, report);
        var pipeline = PipelineBuilder.Build(config, new Binding(report, LogPlugins.Registry) { IsCheck = true });
        foreach (var message in report.Messages)
        {
            Targets.Require(message.Place is not null, "A message has a place.");
            Targets.Require(!message.Text.Contains("could not be made", StringComparison.Ordinal), message.Text);
        }

        foreach (var appender in report.Errors == 0 ? pipeline.Appenders : [])
        {
            LogFilter.Decide(appender.Filters, Targets.Event);
            appender.Facts.Encoder?.Encode(Targets.Event, new LogBuffer());
        }

        return report.Messages is [.., var last] ? Targets.KindOf(last.Text) : "";
    }
}
