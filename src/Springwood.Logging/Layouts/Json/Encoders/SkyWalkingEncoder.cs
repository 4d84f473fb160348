namespace Springwood.Logging.Layouts;

/// <summary>SkyWalking's own <c>LogData</c> as JSON, which its server takes over HTTP and from Kafka.</summary>
internal static class SkyWalkingEncoder
{
    internal static LogEncoder Create(PluginSettings settings)
    {
        SkyWalkingTrace.ReadFromRequests();
        var text = settings.Pattern("pattern", "%msg%context%n%ex")!;
        var body = JsonValues.String(JsonValues.WrittenBy(text.Format));
        var tags = JsonValues.Array(
            [Tag("level", JsonValues.Level), Tag("logger", JsonValues.Logger()), Tag("thread", JsonValues.Thread)]);
        var fields = new JsonObjectBuilder()
            .Add("timestamp", JsonValues.EpochMilliseconds)
            .Add("service", JsonValues.Constant(SkyWalkingWords.ServiceOf(settings.Layouts)))
            .Add("serviceInstance", JsonValues.Constant(SkyWalkingWords.InstanceOf(settings.Layouts)))
            .AddOptional("traceContext", JsonValues.When(e => TraceIdOf(e) is not null, TraceContext()))
            .Nest("tags", inner => inner.Add("data", tags))
            .Nest("body", inner => inner.Nest("text", innermost => innermost.Add("text", body)));
        return JsonSettings.Finish(settings, fields);
    }

    private static SequenceConverter Tag(string key, PatternConverter value) =>
        new JsonObjectBuilder().Add("key", JsonValues.Constant(key)).Add("value", value).Build();

    private static string? TraceIdOf(LogEvent logEvent) =>
        SkyWalkingTrace.Of(logEvent)?.TraceId ?? logEvent.GetContextText("traceId");

    // An activity is a segment of one span.
    private static SequenceConverter TraceContext() => new JsonObjectBuilder()
        .Add("traceId", JsonValues.Text(TraceIdOf))
        .Add("traceSegmentId", JsonValues.Text(e => SkyWalkingTrace.Of(e)?.SegmentId ?? e.GetContextText("spanId")))
        .Add("spanId", new NumberConverter(e => SkyWalkingTrace.Of(e)?.SpanId ?? 0))
        .Build();
}
