using Springwood.Logging.Tests.Configuration;

namespace Springwood.Logging.Tests.Engine;

public sealed class AllocationTests : ConfigFixture
{
    private const string Text = """<appender name="a" class="File" file="${dir}/out"/>""";
    private const string Json = """
        <appender name="a" class="RollingFile" file="${dir}/out" immediateFlush="false"><encoder class="Logstash"/></appender>
        """;

    private const string Async = """
        <appender name="b" class="File" file="${dir}/out"/>
        <appender name="a" class="Async" queueSize="16" discardingThreshold="0"><appender-ref ref="b"/></appender>
        """;

    [Theory]
    [InlineData(Text, false)]
    [InlineData(Text, true)]
    [InlineData(Json, false)]
    [InlineData(Async, false)]
    [InlineData("""<appender name="a" class="Idle"/>""", false)]
    public void A_call_into_the_engine_allocates_nothing(string appender, bool isTyped)
    {
        using var engine = Load(appender + """<root level="INFO"><appender-ref ref="a"/></root>""");
        var log = isTyped ? engine.CreateLogger<AllocationTests>() : engine.CreateLogger("a");
        using var unit = Mdc.Begin();
        Mdc.Enrich("requestId", "r1");
        using var pushed = Mdc.Push("dogId", 123);
        using var activity = new System.Diagnostics.Activity("work").Start();

        // The first rounds compile and fill caches.
        Eventually.True(() => BytesOf(log) == 0, "a round of calls that allocates nothing");
    }

    private static long BytesOf(ILogger log)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int i = 0; i < 1000; i++)
        {
            log.Info(
                $"Fed {"Hugo\n"} portion {i,4} of {i * 0.5:F1} g, {(decimal?)i} {Guid.Empty} {DayOfWeek.Monday} {DateOnly.MinValue}");
            log.Warn("plain text");
            log.Debug($"disabled {new object()}");
        }

        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}

public sealed class IdleAppender : Appender
{
    protected override void Append(LogEvent logEvent)
    {
    }
}
