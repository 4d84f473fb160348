using System.Data.Common;
using System.Transactions;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using MySqlConnector;
using Npgsql;

namespace Springwood.Network.Tests;

public sealed class DatabaseTests(Postgres postgres, MariaDb mariaDb) : Outage, IClassFixture<Postgres>, IClassFixture<MariaDb>
{
    private const string Logback = "ch.qos.logback.classic.db.DBAppender";
    private const string MySql = "MySqlConnector";

    private string _provider = "Npgsql";
    private string _database;

    public static TheoryData<string> Providers => ["Npgsql", "Microsoft.Data.Sqlite", MySql];

    private string Connection => $"<provider>{_provider}</provider><connectionString>{_database}</connectionString>";

    [Theory]
    [MemberData(nameof(Providers))]
    public void One_table_holds_each_part_of_an_event(string provider)
    {
        using var engine = Start(provider, "Database");

        var activity = LogInFull(engine);

        Assert.Equal(
            [$"1|ERROR|Shelter.Dogs|Fed Hugo 2.5 g|Fed {{dog}} {{grams}} g|{activity.TraceId}|{activity.SpanId}"],
            Rows("SELECT format_version, level_name, logger_name, message, template, trace_id, span_id FROM log_event"));
        var context = JsonNode.Parse(Rows("SELECT context FROM log_event")[0]);
        Assert.Equal((123, Nasty.Replace("\0", @"\u0000")), ((int)context["dogId"], (string)context["owner"]));
        Assert.Equal(2.5, (double)JsonNode.Parse(Rows("SELECT arguments FROM log_event")[0])["grams"]);
        Assert.Contains("The bowl is empty\n   at ", Rows("SELECT stack_trace FROM log_event")[0]);
    }

    [Fact]
    public void Arguments_have_unique_names_and_dates_are_in_ISO_8601()
    {
        using var engine = Start("Microsoft.Data.Sqlite", "Database");
        var born = new DateTime(2024, 1, 2, 3, 4, 5, DateTimeKind.Utc);

        engine.CreateLogger("a").Info($"{born} {born} {1:@n} {2:@n}");
        engine.Flush();

        Assert.Equal(["""{"born":"2024-01-02T03:04:05.0000000Z","n":1,"n_2":2}"""], Rows("SELECT arguments FROM log_event"));
    }

    [Theory]
    [InlineData("Npgsql", "")]
    [InlineData(MySql, "")]
    [InlineData("Microsoft.Data.Sqlite", "")]
    [InlineData("Microsoft.Data.Sqlite", "<dialect>Standard</dialect>")]
    public void Logbacks_tables_tie_properties_and_exception_lines_to_their_event(string provider, string dialect)
    {
        Start(provider, Logback).Dispose();
        using (var creator = Load(Logback, $"{Connection}<createTables>true</createTables>"))
        {
            LogInFull(creator);
        }

        using var engine = Load(Logback, Connection + dialect);
        Array.ForEach(Numbers(0, 234), n => Mdc.With(("n", n), () => Log(engine, n)));
        engine.Flush();

        Assert.Equal(
            ["Fed Hugo 2.5 g|Shelter.Dogs|ERROR|3|Hugo|2.5||ShippingFixture.cs|LogInFull"],
            Rows("""
                SELECT formatted_message, logger_name, level_string, reference_flag, arg0, arg1, arg2,
                  caller_filename, caller_method
                FROM logging_event WHERE event_id = 1
                """));
        Assert.Equal(
            ["1|System.InvalidOperationException: The bowl is empty"],
            Rows("SELECT event_id, trace_line FROM logging_event_exception WHERE i = 0"));
        Assert.Equal(
            Numbers(0, 234).Select(n => $"{n}|{n}"),
            Rows("""
                SELECT formatted_message, mapped_value FROM logging_event NATURAL JOIN logging_event_property
                WHERE mapped_key = 'n' ORDER BY event_id
                """));
    }

    [Theory]
    [MemberData(nameof(Providers))]
    public void Any_text_arrives_as_text_or_is_cut_with_a_marker(string provider)
    {
        using var json = Start(provider, "Database");
        using var logback = Load(Logback, $"{Connection}<createTables>true</createTables>");

        Log(json, Nasty, Megabyte, Megabyte + Megabyte + Megabyte);
        json.Flush();
        Mdc.With((Megabyte, Megabyte), () => Log(logback, Nasty, Megabyte));
        logback.Flush();

        var messages = Rows("SELECT message FROM log_event ORDER BY event_uid");
        Assert.Equal([Nasty.Replace("\0", @"\u0000"), Megabyte], messages[..2]);
        Assert.EndsWith(Cut, messages[2]);
        Assert.Equal((2, 0), Counts(logback));
        Assert.All(Rows("SELECT mapped_value FROM logging_event_property"), value => Assert.EndsWith(Cut, value));
    }

    [Theory]
    [InlineData(MySql, "ALTER TABLE log_event ADD CHECK (message NOT IN ('7', '300'))")]
    [InlineData("Npgsql", "ALTER TABLE log_event ADD CHECK (message NOT IN ('7', '300'))")]
    [InlineData("Microsoft.Data.Sqlite",
        "CREATE TRIGGER t BEFORE INSERT ON log_event WHEN NEW.message IN ('7', '300') BEGIN SELECT RAISE(ABORT, 'no'); END")]
    [InlineData("Microsoft.Data.Sqlite",
        "CREATE TRIGGER t BEFORE INSERT ON log_event WHEN NEW.message IN ('7', '300') BEGIN SELECT json('{'); END")]
    public void A_rejected_event_is_counted_and_blocks_no_other(string provider, string rule)
    {
        using var engine = Start(provider, "Database");
        Log(engine, "0");
        engine.Flush();
        Rows(rule);

        Log(engine, Numbers(1, 500));
        engine.Flush();

        Assert.Equal(Numbers(0, 500).Except(["7", "300"]), Rows("SELECT message FROM log_event ORDER BY event_uid"));
        Assert.Equal((498, 2), Counts(engine));
        Assert.Contains("rejects", StatusOf(engine));
    }

    [Theory]
    [MemberData(nameof(Providers))]
    public void A_missing_table_is_no_fault_of_the_events_so_they_wait(string provider)
    {
        using var creator = Start(provider, "Database");
        using var engine = Load("Database", Connection);
        Log(engine, "kept");
        Assert.Contains("createTables", AwaitFault(engine));

        Log(creator, "makes the table");

        AwaitCounted(engine, 1);
        Assert.Equal((1, 0), Counts(engine));
    }

    [Theory]
    [MemberData(nameof(Providers))]
    public void An_event_that_breaks_a_unique_index_blocks_no_other(string provider)
    {
        using var engine = Start(provider, "DB");
        Log(engine, "first");
        engine.Flush();
        Rows($"CREATE UNIQUE INDEX once ON logging_event (formatted_message{(provider == MySql ? "(100)" : "")})");

        Log(engine, "first", "second");
        engine.Flush();

        Assert.Equal((2, 1), Counts(engine));
    }

    [Fact]
    public void A_rule_that_rejects_every_row_is_no_fault_of_the_events_either()
    {
        using var engine = Start("Npgsql", "Database");
        Log(engine, "0");
        engine.Flush();
        Rows("ALTER TABLE log_event ADD CONSTRAINT past CHECK (logged_at < '2020-01-01') NOT VALID");
        Log(engine, Numbers(1, 20));
        Eventually.True(() => StatusOf(engine).Contains("cannot write"), "a fault");

        Rows("ALTER TABLE log_event DROP CONSTRAINT past");

        AwaitCounted(engine, 20);
        Assert.Equal((20, 0), Counts(engine));
    }

    [Fact]
    public async Task A_slow_server_holds_up_the_stop_of_a_host_for_the_grace_period_and_not_for_the_whole_queue()
    {
        using (var creator = Start("Npgsql", "Database"))
        {
            Log(creator, "makes the table");
        }

        Rows("ALTER TABLE log_event ADD CHECK (pg_sleep(0.1) IS NOT NULL)");
        var builder = Host.CreateEmptyApplicationBuilder(new());
        builder.AddSpringwood(log => log.Level("Microsoft", LogLevel.None).Database("Npgsql", _database)
            .Set("batchSize", "1").Set("shutdownGracePeriod", "300"));
        var host = builder.Build();
        await host.StartAsync();
        var engine = host.Services.GetRequiredService<LogEngine>();
        Log(engine, Numbers(0, 1000));

        await host.StopAsync();
        host.Dispose();

        var (written, dropped) = Counts(engine);
        Assert.Equal(1000, written + dropped);
        Assert.NotEqual(0, dropped);
    }

    [Fact]
    public void An_event_outlives_the_transaction_that_it_was_logged_in()
    {
        using var engine = Start("Npgsql", "Database");

        using (new TransactionScope())
        {
            Log(engine, "rolled back");
            engine.Flush();
        }

        Assert.Equal(["rolled back"], Rows("SELECT message FROM log_event"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_containers_data_source_is_used_and_its_own_logging_does_not_loop(bool isQueued)
    {
        _database = postgres.NewDatabase();
        var builder = Host.CreateEmptyApplicationBuilder(new());
        builder.Services.AddSingleton<DbDataSource>(services =>
            new NpgsqlDataSourceBuilder(_database).UseLoggerFactory(services.GetRequiredService<ILoggerFactory>()).Build());
        builder.AddSpringwood(log =>
        {
            log.Level(LogLevel.Trace).Level("Microsoft", LogLevel.None).Level("Springwood", LogLevel.None)
                .File(Folder["all.log"]);
            var database = log.Database().CreateTables();
            _ = isQueued ? database.Async() : database;
        });
        using var host = builder.Build();
        await host.StartAsync();

        host.Services.GetRequiredService<ILoggerFactory>().CreateLogger("a").Info("Woof");
        host.Services.GetRequiredService<LogEngine>().Flush();
        await host.StopAsync();

        Assert.Contains("INSERT INTO log_event", Folder.Read("all.log"));
        Assert.Equal(["Woof"], Rows("SELECT message FROM log_event WHERE logger_name = 'a' OR message LIKE '%log_event%'"));
    }

    [Fact]
    public void A_jdbc_url_works_and_its_password_is_never_shown()
    {
        var target = new NpgsqlConnectionStringBuilder(_database = postgres.NewDatabase());
        using var good = Load(Logback, Source(target.Database));
        using var bad = Load(Logback, Source("hunter2") + "<shutdownGracePeriod>0</shutdownGracePeriod>");

        Log(good, "Woof");
        good.Flush();
        Log(bad, "Woof");

        Assert.Equal(["Woof"], Rows("SELECT formatted_message FROM logging_event"));
        Assert.Contains("database \"****\" does not exist", AwaitFault(bad));
        Assert.DoesNotContain("hunter2", AwaitFault(bad));

        string Source(string database) => $"""
            <createTables>true</createTables>
            <connectionSource class="ch.qos.logback.core.db.DriverManagerConnectionSource">
              <driverClass>org.postgresql.Driver</driverClass>
              <url>jdbc:postgresql://127.0.0.1:{target.Port}/{database}?sslmode=disable</url>
              <user>postgres</user><password>hunter2</password>
            </connectionSource>
            """;
    }

    [Fact]
    public void A_drivers_own_data_source_works_by_its_properties()
    {
        var target = new NpgsqlConnectionStringBuilder(_database = postgres.NewDatabase());
        using var engine = Load(Logback, $"""
            <createTables>true</createTables><sqlDialect class="ch.qos.logback.core.db.dialect.PostgreSQLDialect"/>
            <connectionSource class="ch.qos.logback.core.db.DataSourceConnectionSource">
              <dataSource class="org.postgresql.ds.PGPoolingDataSource">
                <serverName>127.0.0.1</serverName><portNumber>{target.Port}</portNumber><maxPoolSize>5</maxPoolSize>
                <databaseName>{target.Database}</databaseName><user>postgres</user>
              </dataSource>
            </connectionSource>
            """);

        Log(engine, "Woof");
        engine.Flush();

        Assert.Equal(["Woof"], Rows("SELECT formatted_message FROM logging_event"));
        Assert.DoesNotContain("has no property", StatusOf(engine));
    }

    [Fact]
    public void An_outage_and_two_kills_lose_nothing_that_reached_the_spool()
    {
        _database = postgres.NewDatabase();

        Run(FullSize, TargetOf("spooled"), TargetOf("queued"), postgres.Stop, postgres.Start);

        Target TargetOf(string table) => new(
            "Database",
            $"{Connection}<createTables>true</createTables><table>{table}</table>",
            () => Rows($"SELECT 1 FROM pg_tables WHERE tablename = '{table}'") is [] ? []
                : Rows($"SELECT message, event_uid FROM {table} ORDER BY event_uid")
                .ConvertAll(row => (int.Parse(row[..^33]), row[^32..])));
    }

    private LogEngine Start(string provider, string type)
    {
        _provider = provider;
        _database = provider switch
        {
            "Npgsql" => postgres.NewDatabase(),
            MySql => mariaDb.NewDatabase(),
            _ => $"Data Source={Folder["log.db"]};Pooling=False",
        };
        return Load(type, $"{Connection}<createTables>true</createTables>");
    }

    private List<string> Rows(string sql)
    {
        using DbConnection connection = _provider switch
        {
            "Npgsql" => new NpgsqlConnection(_database + ";Pooling=false"),
            MySql => new MySqlConnection(_database + ";Pooling=false"),
            _ => new SqliteConnection(_database),
        };
        return Sql.Rows(connection, sql);
    }
}
