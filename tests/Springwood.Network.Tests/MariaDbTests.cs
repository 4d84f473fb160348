using MySqlConnector;

namespace Springwood.Network.Tests;

/// <summary>What only MySQL and MariaDB do. <see cref="DatabaseTests"/> has what all databases share.</summary>
public sealed class MariaDbTests(MariaDb server) : Outage, IClassFixture<MariaDb>
{
    private const string Text = "é € 犬 🐕";

    private readonly string _database = server.NewDatabase();

    private string Connection => $"<provider>MySqlConnector</provider><connectionString>{_database}</connectionString>";

    [Theory]
    [InlineData("Database", "SELECT message FROM log_event")]
    [InlineData("DB", "SELECT formatted_message FROM logging_event")]
    public void Tables_that_are_made_in_a_latin1_database_hold_any_text(string type, string query)
    {
        Rows("ALTER DATABASE CHARACTER SET latin1");
        using var engine = Load(type, $"{Connection}<createTables>true</createTables>");

        Log(engine, Text);
        AwaitCounted(engine, 1);

        Assert.Equal([Text], Rows(query));
    }

    [Theory]
    [InlineData("latin1", @"é € \u72ac \ud83d\udc15")]
    [InlineData("utf8mb3", @"é € 犬 \ud83d\udc15")]
    [InlineData("utf8mb4", Text)]
    public void Logbacks_own_tables_get_each_event_as_far_as_they_can_hold_it(string charset, string stored)
    {
        Rows($"ALTER DATABASE CHARACTER SET {charset}");
        CreateLogbacksTables();
        using var engine = Load("DB", Connection);

        Mdc.With((new string('犬', 200), new string('犬', 900)), () => Log(engine, Text, new string('é', 100_000)));
        AwaitCounted(engine, 2);

        var messages = Rows("SELECT formatted_message FROM logging_event ORDER BY event_id");
        Assert.Equal(((2, 0), stored), (Counts(engine), messages[0]));
        Assert.EndsWith("é" + Cut, messages[1]);
    }

    [Fact]
    public void Keys_that_the_collation_takes_for_one_are_all_kept()
    {
        CreateLogbacksTables();
        using var engine = Load("DB", Connection);

        using (Mdc.Push(("e", 1), ("é", 2), ("E", 3)))
        {
            Log(engine, Numbers(0, 40));
        }

        AwaitCounted(engine, 40);
        Assert.Equal(
            ["e|1|40", "é_2|2|40", "E_3|3|40"],
            Rows("SELECT mapped_key, mapped_value, COUNT(*) FROM logging_event_property GROUP BY 1, 2 ORDER BY 2"));
    }

    // The server has no TLS.
    [Theory]
    [InlineData("mysql", "useSSL=true", true)]
    [InlineData("mysql", "useSSL=false&amp;requireSSL=true", true)]
    [InlineData("mysql", "useSSL=true&amp;requireSSL=true", false)]
    [InlineData("mysql", "verifyServerCertificate=true", false)]
    [InlineData("mysql", "sslMode=REQUIRED&amp;useSSL=false", false)]
    [InlineData("mariadb", "useSsl=true", false)]
    public void A_jdbc_url_asks_for_tls_as_it_does_of_its_own_driver(string driver, string options, bool connects)
    {
        string name = new MySqlConnectionStringBuilder(_database).Database;
        using var engine = Load("DB", $"""
            <createTables>true</createTables><shutdownGracePeriod>0</shutdownGracePeriod>
            <connectionSource>
              <url>jdbc:{driver}://127.0.0.1:{server.Port}/{name}?{options}</url><user>root</user>
            </connectionSource>
            """);

        Log(engine, "Woof");

        if (connects)
        {
            AwaitCounted(engine, 1);
            Assert.Equal(["Woof"], Rows("SELECT formatted_message FROM logging_event"));
        }
        else
        {
            Assert.Contains("does not support SSL", AwaitFault(engine));
        }
    }

    [Fact]
    public void An_outage_and_two_kills_lose_nothing_that_reached_the_spool()
    {
        Run(ReducedSize, TargetOf("spooled"), TargetOf("queued"), server.Stop, server.Start);

        Target TargetOf(string table) => new(
            "Database",
            $"{Connection}<createTables>true</createTables><table>{table}</table>",
            () => Rows($"SHOW TABLES LIKE '{table}'") is [] ? []
                : Rows($"SELECT message, event_uid FROM {table} ORDER BY event_uid")
                .ConvertAll(row => (int.Parse(row[..^33]), row[^32..])));
    }

    private void CreateLogbacksTables() => Rows("""
        CREATE TABLE logging_event (
          timestmp BIGINT NOT NULL, formatted_message TEXT NOT NULL, logger_name VARCHAR(254) NOT NULL,
          level_string VARCHAR(254) NOT NULL, thread_name VARCHAR(254), reference_flag SMALLINT,
          arg0 VARCHAR(254), arg1 VARCHAR(254), arg2 VARCHAR(254), arg3 VARCHAR(254),
          caller_filename VARCHAR(254) NOT NULL, caller_class VARCHAR(254) NOT NULL, caller_method VARCHAR(254) NOT NULL,
          caller_line CHAR(4) NOT NULL, event_id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY);
        CREATE TABLE logging_event_property (
          event_id BIGINT NOT NULL, mapped_key VARCHAR(254) NOT NULL, mapped_value TEXT, PRIMARY KEY (event_id, mapped_key));
        CREATE TABLE logging_event_exception (
          event_id BIGINT NOT NULL, i SMALLINT NOT NULL, trace_line VARCHAR(254) NOT NULL, PRIMARY KEY (event_id, i));
        """);

    private List<string> Rows(string sql)
    {
        using var connection = new MySqlConnection(_database + ";Pooling=false");
        return Sql.Rows(connection, sql);
    }
}
