namespace Springwood.Logging.Tests.Appenders;

public sealed class ArchiveTests : AppenderFixture
{
    private const string Cleans = "<cleanHistoryOnStart>true</cleanHistoryOnStart>";

    [Fact]
    public void Archives_go_however_old_they_are_and_other_files_stay()
    {
        string[] strangers =
        [
            "app.2020-01-01.log.bak", "app.2020-01-01.notes.log", "app.2020-13-45.log", "app.2020-1-1.log", "app.2030-01-01.log",
            "app.2020-01-01.1.log", "appX2020-01-01.log", "myapp.2020-01-01.log", "sub/app.2020-01-01.log",
            "app.2020-01-01.log.gz",
        ];
        string[] kept = ["app.2024-03-03.log", "app.2024-03-04.log"];
        string[] old = ["app.2011-01-01.log", "app.2024-03-02.log", "app.2024-03-02_part2.log"];
        foreach (string name in strangers.Concat(kept).Concat(old))
        {
            Folder.Write("logs/" + name, "x\n");
        }

        RunAt("2024-03-05T10:00Z", Rolling("TimeBased", $"app.{Day}.log", "<maxHistory>2</maxHistory>" + Cleans));

        Assert.Equal(strangers.Concat(kept).Append("app.log").Order(StringComparer.Ordinal), Names());
    }

    [Theory]
    [InlineData("%d{yyyy-MM-dd_HH, UTC}", "2024-03-05_08", "2024-03-05_09")]
    [InlineData("%d{yyyy-MM-dd_hha, UTC}", "2024-03-04_09PM", "2024-03-05_09AM")]
    [InlineData("%d{dd-MMM-yy, UTC}.log", "29-Feb-24.log", "04-Mar-24.log")]
    [InlineData("%d{yyyy-ww, UTC}", "2024-08", "2024-09")]
    [InlineData("%d{yyyyMM, UTC}", "202401", "202402")]
    [InlineData("%d{yyyy/MM/dd, UTC}/x.log", "2023/12/31/x.log", "2024/03/04/x.log")]
    [InlineData("%d{yyyy, aux, UTC}/%d{MM-dd, UTC}", "2023/03-04", "2024/03-04")]
    [InlineData("%d{MM-dd, UTC}", "03-03", "03-04")]
    public void History_counts_periods_in_any_date_format_and_empty_folders_go_too(string pattern, string old, string kept)
    {
        Folder.Write("logs/" + old, "x\n");
        Folder.Write("logs/" + kept, "x\n");

        RunAt("2024-03-05T10:00Z", Rolling("TimeBased", pattern, "<maxHistory>1</maxHistory>" + Cleans));

        Assert.Equal([kept, "app.log"], Names());
        Assert.False(Directory.Exists(Folder["logs/2023"]));
    }

    [Fact]
    public void Cleaning_waits_for_a_rollover_unless_told_otherwise()
    {
        Folder.Write("logs/2020-01-01", "x\n");
        string config = Rolling("TimeBased", Day, "<maxHistory>1</maxHistory>");

        RunAt("2024-03-05T10:00Z", config, "a");
        Assert.Equal(["2020-01-01", "app.log"], Names());

        RunAt("2024-03-06T10:00Z", config, "b");
        Assert.Equal(["2024-03-05", "app.log"], Names());
    }

    [Theory]
    [InlineData("app.log", "2024-03-05.10: k,2024-03-05.9: j,app.log: l")]
    [InlineData(null, "2024-03-05.10: k,2024-03-05.11: l")]
    public void The_size_cap_deletes_the_oldest_even_without_a_history(string? file, string expected)
    {
        string config = Rolling(
            "SizeAndTimeBased", Day + ".%i", "<maxFileSize>2</maxFileSize><totalSizeCap>5</totalSizeCap>", file: file);

        RunAt("2024-03-05T10:00Z", config, [.. "abcdefghijkl".Select(c => c.ToString())]);
        RunAt("2024-03-05T10:00Z", config.Replace("<maxFileSize>2</maxFileSize>", Cleans + "<maxFileSize>3</maxFileSize>"));

        Assert.Equal(expected.Split(','), Files());
    }

    // Each state in which a kill can leave the folder.
    [Theory]
    [InlineData("x.gz.tmp", "a\n", "x.gz: a b")]
    [InlineData("x.gz", "a\nb\n", "x.gz: a b")]
    [InlineData("x.gz", "a\n", "x.gz: a b")]
    [InlineData("x.gz", "other\n", "x.gz: other,x_part2.gz: a b")]
    public void A_start_finishes_a_compression_that_was_cut_short(string left, string text, string expected)
    {
        Folder.Write("logs/2024-03-04x", "a\nb\n");
        WriteGzip("logs/2024-03-04" + left, text);

        RunAt("2024-03-05T10:00Z", Rolling("TimeBased", Day + "x.gz"), "c");

        Assert.Equal([.. expected.Split(',').Select(file => "2024-03-04" + file), "app.log: c"], Files());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_start_finishes_the_shift_of_a_window_without_doubling_a_file(bool wasMovedIn)
    {
        var stamp = new DateTime(2024, 3, 4, 0, 0, 0, DateTimeKind.Utc);
        Folder.Write($"logs/app.log.rolled-{stamp.Ticks:D19}", "new\n");
        WriteGzip("logs/app.2.gz", "old\n");
        if (wasMovedIn)
        {
            WriteGzip("logs/app.1.gz", "new\n");
            File.SetLastWriteTimeUtc(Folder["logs/app.1.gz"], stamp);
        }

        RunAt("2024-03-05T10:00Z", Rolling("FixedWindow", "app.%i.gz", "<maxIndex>2</maxIndex>", SizeTrigger("1MB")), "c");

        Assert.Equal(["app.1.gz: new", "app.2.gz: old", "app.log: c"], Files());
    }

    [Fact]
    public void A_file_that_another_appender_still_writes_to_is_compressed_only_when_it_lets_go()
    {
        string config = Rolling("SizeAndTimeBased", Day + ".%i.gz", "<maxFileSize>4</maxFileSize>");
        using (LogEngine one = Load(config), two = Load(config))
        {
            Log(one, "a", "b", "c");
            Log(two, "d");
            Eventually.True(
                () =>
                {
                    Time.Advance(TimeSpan.FromSeconds(1));
                    return Names().Contains("2024-03-05.0.gz");
                },
                "the archive");
            Log(two, "e");
        }

        Assert.Equal(["2024-03-05.0.gz: a b d", "app.log: c e"], Files());
    }

    [Theory]
    [InlineData("TimeBased", "app.log.gz", "", "error: the fileNamePattern of appender \"a\" has no date")]
    [InlineData("TimeBased", "%d{yyyy, aux}", "", "has no date")]
    [InlineData("TimeBased", "%d.%p", "", "error: bad fileNamePattern in appender \"a\": A file name has no word \"%p\"")]
    [InlineData("TimeBased", "%d{yyyy", "", "is not closed")]
    [InlineData("TimeBased", "%d{yyyy, Europe/Berlim}", "", "Europe/Berlin")]
    [InlineData("TimeBased", "%d.%i", "", "warning: appender \"a\" has %i but no size")]
    [InlineData("TimeBased", "%d", "<maxFileSize>1MB</maxFileSize>", "warning: appender \"a\" rolls by time and by size")]
    [InlineData("TimeBased", "%d", "<totalSizeCap>1GB</totalSizeCap>", "logback ignores it. Add a \"maxHistory\"")]
    [InlineData("TimeBased", "%d", "<maxHistroy>1</maxHistroy>", "Did you mean \"maxHistory\"?")]
    [InlineData("TimeBased", "%d{yyyy}/%d", "", "Add \", aux\"")]
    [InlineData("SizeAndTimeBased", "%d", "<maxFileSize>1MB</maxFileSize>", "error: appender \"a\" rolls by size too")]
    [InlineData("SizeAndTimeBased", "%d.%i", "", "needs a \"maxFileSize\"")]
    [InlineData("SizeAndTimeBased", "%d.%i", "<maxFileSize>0</maxFileSize>", "must be above 0")]
    [InlineData("SizeAndTimeBased", "%d.%i", "<maxFileSize>ten</maxFileSize>", "must be a size")]
    [InlineData("FixedWindow", "%i", "", "rolls at 10MB")]
    [InlineData("FixedWindow", "%d.%i", "", "takes no date")]
    [InlineData("Mine", "%d", "", "unknown class \"ch.qos.logback.core.rolling.MineRollingPolicy\"")]
    public void A_mistake_in_a_policy_gets_one_message_and_checking_opens_nothing(
        string policy, string pattern, string more, string expected)
    {
        Assert.Contains(expected, Assert.Single(Check($"<configuration>{Rolling(policy, pattern, more)}</configuration>")));
        Assert.False(Directory.Exists(Folder["logs"]));
    }

    [Theory]
    [InlineData("app.%d.log", "app.2024-03-05.log", true)]
    [InlineData("%d/app.log", "2024-03-05/app.log", true)]
    [InlineData("%d{MMM}.log", "Mar.log", true)]
    [InlineData("app.%d.log", "app.log", false)]
    [InlineData("app.%d.log", "app2.log", false)]
    public void An_active_file_may_not_have_an_archives_name(string pattern, string file, bool isRefused)
    {
        string[] messages = Check($"<configuration>{Rolling("TimeBased", pattern, file: file)}</configuration>");

        Assert.Equal(isRefused, messages.Any(message => message.Contains("has the name of one of its archives")));
    }

    [Fact]
    public void Two_appenders_on_one_pattern_are_warned_of()
    {
        string one = Rolling("TimeBased", "%d", file: null);

        string[] messages = Check($"<configuration>{one}{one.Replace("\"a\"", "\"b\"")}</configuration>");

        Assert.Contains("appenders \"a\" and \"b\" both write to \"logs/%d\"", Assert.Single(messages));
    }
}
