using System.IO.Compression;

namespace Springwood.Logging.Tests.Appenders;

public sealed class RollingTests : AppenderFixture
{
    private const string Size = "<maxFileSize>4</maxFileSize>";

    [Theory]
    [InlineData("app." + Day + ".log", "2024-03-06T00:00Z", "app.2024-03-05.log")]
    [InlineData("app.%d{yyyy-MM-dd_HH, UTC}.log.gz", "2024-03-05T11:00Z", "app.2024-03-05_10.log.gz")]
    [InlineData("app.%d{yyyyMMddHHmm, UTC}.zip", "2024-03-05T10:01Z", "app.202403051000.zip")]
    [InlineData("app.%d{yyyy-ww, UTC}", "2024-03-10T00:00Z", "app.2024-10")]
    [InlineData("app.%d{yyyy-MM, UTC}", "2024-04-01T00:00Z", "app.2024-03")]
    [InlineData("app.%d{yyyy-MM-dd, Asia/Kolkata}", "2024-03-05T18:30Z", "app.2024-03-05")]
    [InlineData("%d{yyyy/MM, aux}/100%%." + Day, "2024-03-06T00:00Z", "2024/03/100%.2024-03-05")]
    public void The_first_event_after_a_period_archives_the_file_under_that_period(string pattern, string end, string archive)
    {
        StartClockAt(At(end).AddSeconds(-3).ToString("O"));
        using (var engine = Load(Rolling("TimeBased", pattern, more: "<immediateFlush>false</immediateFlush>")))
        {
            Log(engine, "a");
            Time.SetUtcNow(At(end).AddTicks(-1));
            Log(engine, "b");
            Time.SetUtcNow(At(end));
            Log(engine, "c");
        }

        Assert.Equal([archive + ": a b", "app.log: c"], Files());
    }

    [Theory]
    [InlineData("SizeAndTimeBased", Size)]
    [InlineData("TimeBased", $"""
        <timeBasedFileNamingAndTriggeringPolicy class="ch.qos.logback.core.rolling.SizeAndTimeBasedFNATP">
          {Size}
        </timeBasedFileNamingAndTriggeringPolicy>
        """)]
    public void The_index_starts_at_zero_in_each_period_and_goes_on_after_a_restart(string policy, string settings)
    {
        string config = Rolling(policy, $"app.{Day}.%i.gz", settings);

        RunAt("2024-03-05T10:00Z", config, "a", "b", "c");
        RunAt("2024-03-05T11:00Z", config, "d", "e");
        RunAt("2024-03-08T11:00Z", config, "f", "g", "h");

        Assert.Equal(
            [
                "app.2024-03-05.0.gz: a b", "app.2024-03-05.1.gz: c d", "app.2024-03-05.2.gz: e",
                "app.2024-03-08.0.gz: f g", "app.log: h",
            ],
            Files());
    }

    [Fact]
    public void Without_a_file_the_pattern_names_the_active_one_which_is_not_compressed()
    {
        string config = Rolling("SizeAndTimeBased", $"app.{Day}.%i.log.gz", Size, file: null);

        RunAt("2024-03-05T10:00Z", config, "a", "b", "c");
        RunAt("2024-03-05T11:00Z", config, "d", "e");
        RunAt("2024-03-06T11:00Z", config, "f");

        Assert.Equal(
            [
                "app.2024-03-05.0.log.gz: a b", "app.2024-03-05.1.log.gz: c d", "app.2024-03-05.2.log.gz: e",
                "app.2024-03-06.0.log: f",
            ],
            Files());
    }

    [Theory]
    [InlineData("")]
    [InlineData(".gz")]
    [InlineData(".zip")]
    public void A_fixed_window_keeps_the_newest_at_its_lowest_index(string ending)
    {
        string config = Rolling(
            "FixedWindow", "app.%i" + ending, "<minIndex>2</minIndex><maxIndex>4</maxIndex>", SizeTrigger("2"));

        RunAt("2024-03-05T10:00Z", config, "a", "b", "c", "c", "e", "f");

        Assert.Equal([$"app.2{ending}: e", $"app.3{ending}: c", $"app.4{ending}: c", "app.log: f"], Files());
    }

    [Fact]
    public void A_zip_holds_one_entry_named_as_the_archive()
    {
        RunAt("2024-03-05T10:00Z", Rolling("SizeAndTimeBased", $"app.{Day}.%i.log.zip", Size), "a", "b", "c");

        using var zip = ZipFile.OpenRead(Paths()[0]);
        Assert.Equal("app.2024-03-05.0.log", Assert.Single(zip.Entries).FullName);
    }

    [Theory]
    [InlineData("")]
    [InlineData(".gz")]
    public void Rollover_keeps_an_archive_that_already_exists(string ending)
    {
        string config = Rolling("TimeBased", $"app.{Day}.log{ending}");
        foreach (string message in (string[])["first", "second"])
        {
            RunAt("2024-03-05T10:00Z", config, message);
            RunAt("2024-03-06T10:00Z", config, "later");
            File.Delete(Folder["logs/app.log"]);
        }

        Assert.Equal([$"app.2024-03-05.log{ending}: first", $"app.2024-03-05_part2.log{ending}: second"], Files());
    }

    // Sao Paulo's clocks changed at midnight, Havana's go back to it, and Lord Howe's move by half an hour.
    [Theory]
    [InlineData("America/New_York", "2024-03-09T12:00Z")]
    [InlineData("America/New_York", "2024-11-02T12:00Z")]
    [InlineData("America/Sao_Paulo", "2017-10-14T12:00Z")]
    [InlineData("America/Sao_Paulo", "2018-02-17T12:00Z")]
    [InlineData("America/Havana", "2024-11-02T12:00Z")]
    [InlineData("Australia/Lord_Howe", "2024-04-06T00:00Z")]
    [InlineData("Australia/Lord_Howe", "2024-10-05T00:00Z")]
    public void Across_a_change_of_the_clocks_each_event_is_in_the_file_of_its_hour_or_day(string zone, string start)
    {
        foreach (string format in (string[])["yyyy-MM-dd_HH", "yyyy-MM-dd", "yyyy-MM-dd_HHZ"])
        {
            StartClockAt(start);
            string date = $"%d{{{format}, {zone}}}";
            using (var engine = Load(Rolling("TimeBased", date).Replace("%m%n", date + "%n")))
            {
                for (int i = 0; i < 4 * 48; i++, Time.AdjustTime(Time.GetUtcNow().AddMinutes(15)))
                {
                    Log(engine, "tick");
                }
            }

            Assert.Equal(4 * 48, Paths().Sum(path => LinesOf(path).Count()));
            Assert.All(Paths().SkipLast(1), path => Assert.Equal([Path.GetFileName(path)], LinesOf(path).Distinct()));
            Directory.Delete(Folder["logs"], recursive: true);
        }
    }

    [Fact]
    public void A_write_just_after_midnight_does_not_make_a_restart_take_the_file_for_the_new_day()
    {
        string config = Rolling("TimeBased", Day, more: "<immediateFlush>false</immediateFlush>");
        StartClockAt("2024-03-05T23:59:59.9Z");
        using (var engine = Load(config))
        {
            Log(engine, "old");
            Time.Advance(TimeSpan.FromSeconds(2));
        }

        RunAt("2024-03-06T00:01Z", config, "new");

        Assert.Equal(["2024-03-05: old", "app.log: new"], Files());
    }

    [Fact]
    public void A_clock_that_is_set_back_by_days_does_not_stop_rollovers()
    {
        using (var engine = Load(Rolling("TimeBased", Day)))
        {
            Log(engine, "a");
            Time.AdjustTime(At("2024-03-01T10:00Z"));
            Time.Advance(TimeSpan.FromSeconds(1));
            Log(engine, "b");
        }

        Assert.Equal(["2024-03-05: a", "app.log: b"], Files());
    }

    [Fact]
    public void A_size_trigger_beside_a_time_policy_rolls_by_both()
    {
        RunAt("2024-03-05T10:00Z", Rolling("TimeBased", $"app.{Day}.log", more: SizeTrigger("2")), "a", "b", "c");

        Assert.Equal(["app.2024-03-05.log: a", "app.2024-03-05_part2.log: b", "app.log: c"], Files());
    }

    [Fact]
    public void When_a_file_cannot_be_archived_it_grows_and_rolls_later()
    {
        Folder.Write("logs/old", "");
        using var engine = Load(Rolling("SizeAndTimeBased", $"old/{Day}.%i", Size));

        Log(engine, "a", "b", "c", "d");
        File.Delete(Folder["logs/old"]);
        Time.Advance(TimeSpan.FromSeconds(1));
        Log(engine, "e");

        Assert.Equal(["app.log: e", "old/2024-03-05.0: a b c d"], Files());
        Assert.Contains("cannot be rolled over", Assert.Single(engine.Status.Recent).Text);
    }

    [Fact]
    public void Each_file_starts_with_the_mark_of_its_charset()
    {
        string config = Rolling("FixedWindow", "app.%i", more: SizeTrigger("5") + "<charset>UTF-16</charset>");

        RunAt("2024-03-05T10:00Z", config, "é", "ü");

        Assert.Equal([[0xFE, 0xFF, 0, 0xE9, 0, 10], [0xFE, 0xFF, 0, 0xFC, 0, 10]], Paths().Select(File.ReadAllBytes));
    }

    [Fact]
    public void The_manuals_example_writes_a_JSON_file_for_each_tenant()
    {
        string logs = Folder["logs"];
        using (var engine = Create(log =>
        {
            // <snippet appenders-builder>
            log.RollingFile($"{logs}/app.json").Json().MaxHistory(14).MaxFileSize(100 << 20).Compress().Async();
            log.RollingFile($"{logs}/tenants/${{tenant}}.json").Json().MaxHistory(7).SiftBy("tenant", "none");
            // </snippet>
        }))
        {
            Mdc.With(("tenant", "acme"), () => Log(engine, "hello"));
        }

        Assert.Equal(["app.json", "tenants/acme.json"], Names());
        Assert.All(Files(), file => Assert.Contains("\"message\":\"hello\"", file));
    }

    [Fact]
    public void The_builder_names_archives_after_the_file()
    {
        using (var engine = Create(log => log.RollingFile(Folder["logs/app.json"]).MaxFileSize(2).Compress().Pattern("%m%n")))
        {
            Log(engine, "a", "b");
        }

        Assert.Equal([$"app.{Time.GetUtcNow().ToLocalTime():yyyy-MM-dd}.0.json.gz: a", "app.json: b"], Files());
    }
}
