using System.Reflection;

namespace Springwood.Logging.Layouts;

/// <summary><c>%tid</c> and <c>%sw_ctx</c>, as SkyWalking's toolkit prints them under its agent.</summary>
internal static class SkyWalkingWords
{
    private static readonly string Instance = $"{Guid.NewGuid():N}@{Environment.MachineName}";

    public static PatternConverter TraceId()
    {
        SkyWalkingTrace.ReadFromRequests();
        return new TraceIdConverter();
    }

    public static PatternConverter Context(LayoutEnvironment environment)
    {
        SkyWalkingTrace.ReadFromRequests();
        return new PlaceConverter(ServiceOf(environment), InstanceOf(environment));
    }

    public static string ServiceOf(LayoutEnvironment environment) => Setting(environment, "SW_AGENT_NAME")
        ?? environment.ApplicationName ?? Assembly.GetEntryAssembly()?.GetName().Name ?? "N/A";

    public static string InstanceOf(LayoutEnvironment environment) => Setting(environment, "SW_AGENT_INSTANCE_NAME") ?? Instance;

    /// <summary>An environment in which the two are written <c>%X{tid}</c> and <c>%X{sw_ctx}</c>.</summary>
    public static LayoutEnvironment WithMdcWords(LayoutEnvironment layouts)
    {
        Func<object> word = () => new MdcConverter(layouts);
        return layouts with { Words = new Dictionary<string, object>(layouts.Words) { ["X"] = word, ["mdc"] = word } };
    }

    private static string? Setting(LayoutEnvironment environment, string name) =>
        (environment.FindProperty(name) ?? Environment.GetEnvironmentVariable(name)) is { Length: > 0 } value ? value : null;

    private sealed class TraceIdConverter : PatternConverter
    {
        public override void Format(LogEvent logEvent, LogBuffer output)
        {
            output.Append("TID:"u8);
            logEvent.WriteText(output, SkyWalkingTrace.Of(logEvent)?.TraceId ?? logEvent.GetContextText("traceId") ?? "N/A");
        }
    }

    private sealed class PlaceConverter(string service, string instance) : PatternConverter
    {
        private readonly string _start = $"SW_CTX:[{service},{instance},";

        // An activity is a segment of one span.
        public override void Format(LogEvent logEvent, LogBuffer output)
        {
            var trace = SkyWalkingTrace.Of(logEvent);
            string? traceId = trace?.TraceId ?? logEvent.GetContextText("traceId");
            output.Append(_start);
            logEvent.WriteText(output, traceId ?? "N/A");
            output.Append((byte)',');
            logEvent.WriteText(output, trace?.SegmentId ?? (traceId is null ? null : logEvent.GetContextText("spanId")) ?? "N/A");
            output.Append((byte)',');
            output.AppendFormatted(trace?.SpanId ?? (traceId is null ? -1 : 0));
            output.Append((byte)']');
        }
    }

    private sealed class MdcConverter(LayoutEnvironment environment) : PatternConverter
    {
        private PatternConverter _meant = null!;

        public override void Start() => _meant = Options is not [var option, ..] ? new ContextConverter("", "")
            : ContextValueConverter.SplitDefault(option).Key switch
            {
                "tid" => TraceId(),
                "sw_ctx" => Context(environment),
                _ => new ContextValueConverter(option),
            };

        public override void Format(LogEvent logEvent, LogBuffer output) => _meant.Format(logEvent, output);
    }
}
