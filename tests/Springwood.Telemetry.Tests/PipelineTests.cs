using System.Runtime.CompilerServices;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Diagnostics.Buffering;
using Microsoft.Extensions.Logging.Abstractions;

namespace Springwood.Telemetry.Tests;

public sealed class PipelineTests : TelemetryFixture
{
    [Theory, InlineData(false), InlineData(true)]
    public void Enrichers_run_once_for_each_way_to_log_and_their_tags_are_context(bool isOursFirst)
    {
        (IsOursFirst, Pattern) = (isOursFirst, "%m %M%context%nopex");
        int calls = 0;
        using (var host = Start(logging => logging.EnableEnrichment().Services
            .AddStaticLogEnricher(new Enricher(tags => tags.Add("region", "north")))
            .AddLogEnricher(new Enricher(tags => tags.Add("call", ++calls)))))
        using (Mdc.Push("dogId", 7))
        {
            string dog = "Hugo";
            Log.Info($"Fed {dog}");
            host.Services.GetRequiredService<ILogger<PipelineTests>>().LogWarning(new IOException(), "Lost {Dog}", dog);
        }

        Assert.Matches(@"^Fed Hugo Enrichers_run\w+ \{dogId=7, region=north, call=1\}$", Lines[0]);
        Assert.Matches(@"^Lost Hugo \S* \{dogId=7, region=north, call=2\}$", Lines[1]);
        Assert.Equal(["call=1", "call=2"], Other.Pairs.Where(pair => pair.StartsWith("call", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_tag_is_masked_by_its_name_and_gives_way_to_context()
    {
        using (Start(
            logging => logging.EnableEnrichment().Services.AddLogEnricher(new Enricher(tags =>
            {
                tags.Add("token", "t-1");
                tags.Add("dogId", 1);
            })),
            "Redact=token"))
        using (Mdc.Push("dogId", 7))
        {
            Log.Info("Fed");
        }

        Assert.Equal(["Fed {dogId=7, token=***}"], Lines);
    }

    [Fact]
    public void An_enricher_that_throws_or_logs_loses_no_line()
    {
        int calls = 0;
        using (Start(logging => logging.EnableEnrichment().Services.AddLogEnricher(new Enricher(_ =>
        {
            if (++calls == 1)
            {
                Log.Info("Inner");
                throw new IOException();
            }
        }))))
        {
            Log.Info("Outer");
        }

        Assert.Equal(["Inner", "Outer"], Lines);
    }

    [Theory, InlineData(false), InlineData(true)]
    public void A_sampler_decides_once_for_the_engine_and_other_providers(bool isOursFirst)
    {
        IsOursFirst = isOursFirst;
        int calls = 0;
        using (Start(logging => logging.AddSampler(new Sampler(() => ++calls % 2 == 1))))
        {
            for (int round = 1; round <= 4; round++)
            {
                Log.Info($"Round {round}");
            }
        }

        Assert.Equal(["Round 1", "Round 3"], Lines);
        Assert.Equal(Lines, Other.Messages);
    }

    [Fact]
    public void A_sampler_that_throws_leaves_the_line_to_the_engine()
    {
        using (Start(logging => logging.AddSampler(new Sampler(() => throw new IOException()))))
        {
            Log.Info("Fed");
        }

        Assert.Equal(["Fed"], Lines);
    }

    [Fact]
    public void The_engine_keeps_its_own_levels_through_a_reload_and_a_disabled_call_evaluates_nothing()
    {
        int evaluated = 0;
        using (var host = Start(logging => logging.EnableEnrichment()))
        {
            Log.Debug($"Before {++evaluated}");
            WriteConfig("""<logger name="Shelter" level="DEBUG"/>""", pattern: "%m%n");
            Assert.True(host.Services.GetRequiredService<LogEngine>().Reload());
            ((IConfigurationRoot)host.Services.GetRequiredService<IConfiguration>()).Reload();
            Log.Debug($"After {++evaluated}");
        }

        Assert.Equal(["After 1"], Lines);
        Assert.Empty(Other.Messages);
    }

    [Fact]
    public void The_recorders_lines_are_enriched_but_neither_sampled_nor_buffered()
    {
        using (var host = Start(
            logging => logging.AddRandomProbabilisticSampler(0, LogLevel.Information).AddGlobalBuffer(LogLevel.Information)
                .EnableEnrichment().Services.AddStaticLogEnricher(new Enricher(tags => tags.Add("region", "north"))),
            "Recorder:Level=Debug"))
        using (Mdc.Begin())
        {
            Log.Debug("Detail");
            Log.Info("Sampled out");
            Log.Error("Failed");
            host.Services.GetRequiredService<GlobalLogBuffer>().Flush();
        }

        Assert.Equal(["Detail {region=north, recorded=failed}", "Failed {region=north}"], Lines);
        Assert.Equal(["Failed"], Other.Messages);
    }

    [Theory, InlineData(false), InlineData(true)]
    public void A_buffered_line_comes_at_the_flush_with_the_time_context_and_exception_of_its_call(bool isOursFirst)
    {
        (IsOursFirst, Pattern) = (isOursFirst, "%d{mm:ss,UTC} %m%context %ex{0}");
        using (var host = Start(logging => logging.AddGlobalBuffer(LogLevel.Warning)
            .EnableEnrichment().Services.AddStaticLogEnricher(new Enricher(tags => tags.Add("region", "north")))))
        {
            foreach (string user in (string[])["ann", "bo"])
            {
                using var _ = Mdc.Push("user", user);
                Log.Warn(new IOException("full"), "Fed");
                Time.Advance(TimeSpan.FromSeconds(1));
            }

            Assert.Empty(Lines);
            using (Mdc.Push("user", "flusher"))
            {
                host.Services.GetRequiredService<GlobalLogBuffer>().Flush();
            }
        }

        Assert.Equal(
            [
                "00:00 Fed {user=ann, region=north} System.IO.IOException: full",
                "00:01 Fed {user=bo, region=north} System.IO.IOException: full",
            ],
            Lines.Where(line => line.Length > 0));
        Assert.Equal(["Fed", "Fed"], Other.Messages);
    }

    [Fact]
    public void A_rule_that_comes_while_a_line_is_buffered_masks_it()
    {
        using (var host = Start(logging => logging.AddGlobalBuffer(LogLevel.Information)))
        {
            using (Mdc.Push("leash", "l-1"))
            {
                Log.LogInformation("Took {collar}", "c-1");
                Log.Info("");
            }

            var settings = (IConfigurationRoot)host.Services.GetRequiredService<IConfiguration>();
            settings["Springwood:Logging:Redact"] = "leash,collar";
            settings.Reload();
            host.Services.GetRequiredService<GlobalLogBuffer>().Flush();
        }

        Assert.Equal(["Took *** {leash=***}", " {leash=***}"], Lines);
    }

    [Fact]
    public void A_flush_gives_the_engine_no_line_below_its_level()
    {
        using (var host = Start(logging => logging.AddGlobalBuffer(LogLevel.Information)
            .AddFilter<OtherProvider>(null, LogLevel.Debug)))
        {
            Log.Debug("Detail");
            Log.Info("Fed");
            host.Services.GetRequiredService<GlobalLogBuffer>().Flush();
        }

        Assert.Equal(["Fed"], Lines);
        Assert.Contains("Detail", Other.Messages);
    }

    [Fact]
    public void An_event_that_the_buffer_has_dropped_is_let_go()
    {
        using var host = Start(logging => logging.AddGlobalBuffer(options =>
        {
            options.Rules.Add(new LogBufferingFilterRule(logLevel: LogLevel.Warning));
            options.MaxBufferSizeInBytes = 1000;
        }));

        var failure = LogFailure();
        for (int round = 0; round < 50; round++)
        {
            Log.Info($"Round {round}");
        }

        GC.Collect();
        Assert.False(failure.IsAlive);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference LogFailure()
    {
        var failure = new IOException();
        Log.Warn(failure, "Lost");
        return new(failure);
    }

    private sealed class Sampler(Func<bool> decide) : LoggingSampler
    {
        public override bool ShouldSample<TState>(in LogEntry<TState> logEntry) => decide();
    }
}
