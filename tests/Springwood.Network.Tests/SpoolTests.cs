namespace Springwood.Network.Tests;

public sealed class SpoolTests : ShippingFixture
{
    private readonly int _port = Postgres.FreePort();

    private string[] Segments => [.. Directory.GetFiles(Folder["spool"], "*.spool").Order()];

    [Fact]
    public void A_file_that_is_torn_at_any_byte_gives_each_whole_event_before_the_tear()
    {
        Fill("0", "1");
        var (path, bytes) = (Segments[0], File.ReadAllBytes(Segments[0]));
        int firstEnd = bytes.AsSpan().IndexOf("0\n"u8) + 2;
        using var server = new LineServer(_port);
        for (int length = 0, expected = 0; length < bytes.Length; length++)
        {
            File.WriteAllBytes(path, bytes[..length]);
            File.Delete(Folder["spool/position"]);

            Fill("end");

            expected += length < firstEnd ? 1 : 2;
            Assert.Equal(expected, server.Await(expected).Length);
            Assert.Equal(length < firstEnd ? ["end"] : ["0", "end"], server.Lines[^(length < firstEnd ? 1 : 2)..]);
        }
    }

    [Fact]
    public void Damage_in_the_middle_costs_one_event_and_is_reported()
    {
        Fill("first", "second", "third");
        byte[] bytes = File.ReadAllBytes(Segments[0]);
        bytes[bytes.AsSpan().IndexOf("second"u8)] ^= 1;
        File.WriteAllBytes(Segments[0], bytes);
        using var server = new LineServer(_port);

        using var engine = Start();

        Assert.Equal(["first", "third"], server.Await(2));
        Assert.Contains("torn or damaged", StatusOf(engine));
    }

    [Fact]
    public void A_full_spool_keeps_the_oldest_events_and_its_size()
    {
        using var engine = Start("<maxSpoolSize>32KB</maxSpoolSize>");

        Log(engine, Numbers(0, 5000));

        Assert.InRange(Segments.Sum(path => new FileInfo(path).Length), 30_000, 32 * 1024);
        int kept = 5000 - (int)Counts(engine).Dropped;
        using var server = new LineServer(_port);
        Assert.Equal(Numbers(0, kept), server.Await(kept));
    }

    [Fact]
    public void What_has_been_sent_is_not_sent_after_a_restart()
    {
        using var server = new LineServer(_port);

        Fill("one");
        Fill("two");

        Assert.Equal(["one", "two"], server.Await(2));
        Assert.Empty(Segments);
    }

    [Fact]
    public void A_file_of_a_later_version_is_left_alone()
    {
        string later = Folder.Write("spool/0000000007.spool", "springwood-spool 2 lines\nsomething new");
        using var server = new LineServer(_port);

        using (var engine = Start())
        {
            Log(engine, "now");
            Assert.Contains("later version", StatusOf(engine));
        }

        Assert.Equal(["now"], server.Await(1));
        Assert.Equal([later], Segments);
    }

    [Fact]
    public void A_folder_that_is_in_use_is_reported_and_events_go_through_memory()
    {
        using var server = new LineServer(_port);
        using var first = Start();

        using var second = Start();
        Log(second, "still sent");

        Assert.Equal(["still sent"], server.Await(1));
        Assert.Contains("no spool", second.Appenders[0].Fault);
    }

    [Fact]
    public void A_folder_is_taken_up_once_its_holder_has_let_go()
    {
        using var holder = Start();
        Log(holder, "old");
        using var next = Start();
        Log(next, "from memory");

        holder.Dispose();
        Eventually.True(() => StatusOf(next).Contains("has its spool now"), "the spool");
        Log(next, "spooled");
        next.Dispose();

        using var server = new LineServer(_port);
        using var last = Start();
        Assert.Equal(["old", "from memory", "spooled"], server.Await(3));
    }

    [Fact]
    public void A_reload_that_gives_up_a_spool_with_unsent_events_names_its_folder()
    {
        using var engine = Start();
        Log(engine, "unsent");

        Folder.Write("logback.xml", Xml("Tcp", $"<destination>127.0.0.1:{_port}</destination>"));
        engine.Reload();

        Eventually.True(() => StatusOf(engine).Contains($"leaves unsent events in \"{Folder["spool"]}\""), "the warning");
    }

    [Fact]
    public void A_spool_of_version_1_is_sent()
    {
        Restore("lines");
        using var server = new LineServer(_port);

        using var engine = Start();

        Assert.Equal(["second é", "third"], server.Await(2));
    }

    [Fact]
    public void Stored_events_of_version_1_are_read()
    {
        Restore("events");
        string database = $"Data Source={Folder["log.db"]};Pooling=False";

        LogEngine.Create(log => log.Database("Sqlite", database).CreateTables().Spool(Folder["spool"])).Dispose();

        using var connection = new Microsoft.Data.Sqlite.SqliteConnection(database);
        Assert.Equal(
            "000102030405060708090a0b0c0d0e0f|2024-03-05 10:00:00|WARN|Shelter|main|"
                + """Fed Hugo|Fed {dog}|Boom|{"dogId":7}|{"dog":"Hugo"}""",
            Assert.Single(Sql.Rows(connection, """
                SELECT event_uid, logged_at, level_name, logger_name, thread_name, message, template, stack_trace,
                  context, arguments
                FROM log_event
                """)));
    }

    private void Restore(string kind) => Array.ForEach(
        Directory.GetFiles(Repository.PathOf($"tests/Springwood.Network.Tests/Version1/{kind}")),
        path => File.Copy(path, Folder.Write($"spool/{Path.GetFileName(path)}", ""), overwrite: true));

    private LogEngine Start(string more = "") => Load("Tcp", $"""
        <destination>127.0.0.1:{_port}</destination><pattern>%m%n</pattern><maxRetryDelay>50</maxRetryDelay>
        <spool>{Folder["spool"]}</spool>{more}
        """);

    private void Fill(params string[] messages)
    {
        using var engine = Start();
        Log(engine, messages);
    }
}
