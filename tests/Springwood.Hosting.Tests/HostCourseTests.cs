using System.Diagnostics.Tracing;
using System.Text;
using Microsoft.Extensions.Time.Testing;

namespace Springwood.Hosting.Tests;

/// <summary>What a host's log has, from its start to the disposal of its last service.</summary>
public sealed class HostCourseTests : HostFixture
{
    [Fact]
    public void A_service_can_log_as_it_is_disposed_whatever_was_resolved_after_it()
    {
        WriteConfig(pattern: "%m%n");
        var builder = NewBuilder().AddSpringwood();
        builder.Services.AddSingleton<Farewell>();
        using (var host = builder.Build())
        {
            host.Services.GetRequiredService<Farewell>();
            host.Services.GetRequiredService<LogEngine>();
            Mdc.Begin(host.Services).Dispose();
        }

        Assert.Equal(["Goodbye"], Folder.Lines("out.log"));
    }

    [Fact]
    public void A_file_that_is_gone_for_a_while_leaves_the_old_set_up_and_is_read_when_it_is_back()
    {
        var (time, builder) = (new FakeTimeProvider(), NewBuilder());
        WriteScanned("old");
        builder.Services.AddSingleton<TimeProvider>(time);
        using var host = builder.AddSpringwood().Build();
        var log = host.Services.GetRequiredService<ILogger<Farewell>>();

        File.Delete(Folder["logback.xml"]);
        time.Advance(TimeSpan.FromMinutes(5));
        log.Info($"one");
        WriteScanned("new");
        time.Advance(TimeSpan.FromMinutes(5));
        log.Info($"two");

        Assert.Equal(["old one", "new two"], Folder.Lines("out.log"));

        void WriteScanned(string mark)
        {
            WriteConfig(pattern: mark + " %m%n");
            Folder.Write("logback.xml", Folder.Read("logback.xml").Replace("<configuration", "<configuration scan=\"true\""));
        }
    }

    [Fact]
    public void A_logger_in_the_settings_is_named_in_any_letter_case_and_one_in_the_file_is_not()
    {
        WriteConfig("""<logger name="Shelter" level="WARN"/><logger name="kennel" level="DEBUG"/>""", pattern: "%c%n");
        using var host = NewBuilder(
            "SPRINGWOOD:LOGGING:LOGGERS:SHELTER=Debug", "Springwood:Logging:Loggers:yard.gate=Debug").AddSpringwood().Build();

        Array.ForEach(["Shelter.Dogs", "Yard.Gate.Lock", "Yard", "Kennel"], name => Loggers.Get(name).Debug($"here"));

        Assert.Equal(["Shelter.Dogs", "Yard.Gate.Lock"], Folder.Lines("out.log"));
    }

    [Fact]
    public void A_capture_among_the_providers_does_not_double_a_scope()
    {
        WriteConfig(pattern: "%X%n");
        var (capture, builder) = (LogCapture.Start(), NewBuilder().AddSpringwood());
        capture.Dispose();
        builder.Logging.AddCapture(capture);
        using var host = builder.Build();
        var log = host.Services.GetRequiredService<ILogger<Farewell>>();

        using (log.BeginScope("job"))
        {
            log.Info($"in");
        }

        Assert.Equal(["scope=job"], Folder.Lines("out.log"));
        capture.Logged().WithContext("scope", "job").Once();
    }

    [Fact]
    public void A_charset_holds_for_text_in_a_file_and_on_standard_error_but_not_for_JSON()
    {
        WriteConfig($"""
            <appender name="L" class="File" file="{Folder["latin"]}"><encoder pattern="%m" charset="ISO-8859-1"/></appender>
            <appender name="J" class="File" file="{Folder["json"]}"><encoder class="Logstash" charset="GBK"/></appender>
            <appender name="C" class="Console" target="System.err"><encoder pattern="[%m]" charset="GBK"/></appender>
            <logger name="a"><appender-ref ref="L"/><appender-ref ref="J"/><appender-ref ref="C"/></logger>
            """);
        var (error, own) = (Console.Error, new StringWriter());
        Console.SetError(own);
        try
        {
            using var host = NewBuilder().AddSpringwood().Build();
            Loggers.Get("a").Info($"é 狗");
        }
        finally
        {
            Console.SetError(error);
        }

        Assert.Equal("é ?", File.ReadAllText(Folder["latin"], Encoding.Latin1));
        Assert.Contains("é 狗", Folder.Read("json"));
        Assert.Contains("[é 狗]", own.ToString());
    }

    [Fact]
    public void Static_and_injected_loggers_allocate_nothing()
    {
        WriteConfig();
        using var host = NewBuilder().AddSpringwood().Build();
        ILogger[] loggers = [Loggers.Get("static"), host.Services.GetRequiredService<ILogger<Farewell>>()];
        using var dog = Mdc.Push("dogId", 123);

        // The first rounds compile and fill caches.
        Assert.All(loggers, log => Eventually.True(() => BytesOf(log) == 0, "a round of calls that allocates nothing"));

        static long BytesOf(ILogger log)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int i = 0; i < 1000; i++)
            {
                log.Info($"Fed portion {i} of {i * 0.5} g");
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
    }

    [Fact]
    public void A_tool_that_begins_to_listen_to_the_hosts_event_source_gets_the_events()
    {
        WriteConfig();
        using var host = NewBuilder().AddSpringwood().Build();
        var log = host.Services.GetRequiredService<ILogger<Farewell>>();
        log.Info($"unheard");
        using var tool = new Tool();

        log.Info($"heard");

        Assert.Equal(["heard"], tool.Messages);
    }

    [Fact]
    public void A_cycle_through_a_factory_is_an_error_also_in_a_host_without_components()
    {
        WriteConfig();
        var builder = NewBuilder().AddSpringwood();
        builder.Services.AddSingleton(root => new Hen(root.GetRequiredService<Egg>())).AddSingleton<Egg>();
        using var host = builder.Build();

        Assert.Matches("Hen.*Egg.*Hen", Assert.Throws<InvalidOperationException>(() => host.Services.GetService<Hen>()).Message);
    }

    private sealed record Hen(Egg Egg);

    private sealed record Egg(Hen Hen);

    private sealed class Tool : EventListener
    {
        private const EventKeywords FormattedMessage = (EventKeywords)4;

        public List<object> Messages { get; } = [];

        protected override void OnEventSourceCreated(EventSource eventSource)
        {
            if (eventSource.Name == "Microsoft-Extensions-Logging")
            {
                var arguments = new Dictionary<string, string> { ["FilterSpecs"] = "UseAppFilters" };
                EnableEvents(eventSource, EventLevel.Verbose, FormattedMessage, arguments);
            }
        }

        protected override void OnEventWritten(EventWrittenEventArgs eventData) =>
            Messages.Add(eventData.Payload[eventData.PayloadNames.IndexOf(nameof(FormattedMessage))]);
    }

    private sealed class Farewell(ILogger<Farewell> log) : IDisposable
    {
        public void Dispose() => log.Info($"Goodbye");
    }
}
