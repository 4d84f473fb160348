namespace Springwood.Logging.Configuration;

/// <summary>Reads <c>conversionRule</c>: a word for a user's converter, or a new word for one that is built in.</summary>
internal static class ConversionRules
{
    private const string SpringBoot = "org.springframework.boot.logging.logback.";
    private const string Logback = "ch.qos.logback.classic.pattern.";
    private const string Core = "ch.qos.logback.core.pattern.";
    private const string SkyWalking = "org.apache.skywalking.apm.toolkit.log.logback.v1.x.";

    private static readonly Dictionary<string, string> BuiltIn = new()
    {
        [SpringBoot + "ColorConverter"] = "clr",
        [SpringBoot + "CorrelationIdConverter"] = "correlationId",
        [SpringBoot + "EnclosedInSquareBracketsConverter"] = "esb",
        [SpringBoot + "ApplicationNameConverter"] = "applicationName",
        [SpringBoot + "WhitespaceThrowableProxyConverter"] = "wex",
        [SpringBoot + "ExtendedWhitespaceThrowableProxyConverter"] = "wEx",
        ["net.logstash.logback.stacktrace.ShortenedThrowableConverter"] = ConversionWords.ShortenedException,
        [Logback + "ThrowableProxyConverter"] = "ex",
        [Logback + "ExtendedThrowableProxyConverter"] = "xEx",
        [Logback + "RootCauseFirstThrowableProxyConverter"] = "rEx",
        [Logback + "MessageConverter"] = "m",
        [Logback + "LoggerConverter"] = "c",
        [Logback + "LevelConverter"] = "p",
        [Logback + "ThreadConverter"] = "t",
        [Logback + "DateConverter"] = "d",
        [Logback + "MDCConverter"] = "X",
        [Logback + "ClassOfCallerConverter"] = "C",
        [Logback + "MethodOfCallerConverter"] = "M",
        [Logback + "LineOfCallerConverter"] = "L",
        [Logback + "FileOfCallerConverter"] = "F",
        [Logback + "CallerDataConverter"] = "caller",
        [Logback + "RelativeTimeConverter"] = "r",
        [Logback + "EpochConverter"] = "epoch",
        [Logback + "SyslogStartConverter"] = "syslogStart",
        [Logback + "MicrosecondConverter"] = "ms",
        [Logback + "SequenceNumberConverter"] = "sn",
        [Logback + "LocalSequenceNumberConverter"] = "lsn",
        [Logback + "LineSeparatorConverter"] = "n",
        [Logback + "ContextNameConverter"] = "cn",
        [Logback + "PropertyConverter"] = "property",
        [Logback + "MarkerConverter"] = "marker",
        [Logback + "KeyValuePairConverter"] = "kvp",
        [Logback + "MaskedKeyValuePairConverter"] = "maskedKvp",
        [Logback + "NopThrowableInformationConverter"] = "nopex",
        [Logback + "PrefixCompositeConverter"] = "prefix",
        [Core + "ReplacingCompositeConverter"] = "replace",
        [Logback + "color.HighlightingCompositeConverter"] = "highlight",
        [SkyWalking + "LogbackPatternConverter"] = "tid",
        [SkyWalking + "LogbackSkyWalkingContextPatternConverter"] = "sw_ctx",
    };

    /// <summary>The root's environment, with the words of its rules.</summary>
    public static LayoutEnvironment Read(PluginSettings root)
    {
        var sources = new Dictionary<string, string>();
        var words = new Dictionary<string, object>();
        foreach (var rule in root.Sections("conversionRule"))
        {
            string word = rule.RequiredText("conversionWord");
            sources[word] = rule.Node.Fingerprint();
            string? name = rule.Text("converterClass") ?? rule.Node.Class;
            if ((BuiltIn.GetValueOrDefault(name ?? "") ?? ColorOf(name)) is { } builtIn)
            {
                words[word] = builtIn;
            }
            else if (root.Binding.FindPlugin(
                typeof(PatternConverter), name, rule.Node.Place, $"conversionRule \"{word}\"") is { } plugin)
            {
                words[word] = (Func<object>)(() => root.Binding.Create(plugin, rule) ?? new StandIn());
            }
            else
            {
                rule.SkipRest();
                words[word] = (Func<object>)(() => new StandIn());
            }
        }

        return root.Layouts with { Words = words, Rules = sources };
    }

    private static string? ColorOf(string? className) => ConversionWords.All.FirstOrDefault(word =>
        $"{Core}color.{word}CompositeConverter".Equals(className, StringComparison.OrdinalIgnoreCase));

    /// <summary>
    /// Lets patterns with the word compile, so that its class is the only error, or so that they can wait for it.
    /// </summary>
    private sealed class StandIn : CompositePatternConverter
    {
        protected override void Transform(LogEvent logEvent, ReadOnlySpan<byte> text, LogBuffer output) => output.Append(text);
    }
}
