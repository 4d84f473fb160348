using Npgsql;
using Parcels;

namespace Springwood.AspNetCore.Tests;

public sealed class SqliteHistoryTests : SharedHistory, IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    protected override string NewAppender() => Table.Of("Microsoft.Data.Sqlite", $"Data Source={_folder["log.db"]};Pooling=false");
}

public sealed class MariaDbHistoryTests(MariaDb server) : SharedHistory, IClassFixture<MariaDb>
{
    protected override string NewAppender() => Table.Of("MySqlConnector", server.NewDatabase());
}

public sealed class PostgresHistoryTests(Postgres server) : SharedHistory, IClassFixture<Postgres>
{
    [Fact]
    public async Task A_database_that_is_down_is_a_gap_without_its_password_and_memory_still_answers()
    {
        string down = $"Host=127.0.0.1;Port={Postgres.FreePort()};Username=ann;Password=hunter2hunter2";
        await using var depot = await new Depot { Appender = Table.Of("Npgsql", down, "shutdownGracePeriod=\"0\"") }.StartAsync();

        var story = await depot.SearchAsync(await depot.FailAsync());

        Assert.Equal(3, Depot.Messages(story).Length);
        Assert.False((bool)story["isWhole"]);
        Assert.Contains("Could not search the table log_event", story["gaps"].ToJsonString());
        Assert.DoesNotContain("hunter2", story.ToJsonString());
    }

    [Fact]
    public async Task A_table_that_is_not_searchable_is_left_alone()
    {
        await using var depot = await new Depot { Appender = Table.Of("Npgsql", server.NewDatabase(), "searchable=\"false\"") }.StartAsync();

        Assert.Equal("""["this instance's memory"]""", (await depot.SearchAsync("x"))["sources"].ToJsonString().Replace("\\u0027", "'"));
    }

    [Fact]
    public async Task A_new_table_has_indexes_that_take_an_id_of_any_length()
    {
        string database = server.NewDatabase();
        await using var depot = await new Depot { Appender = Table.Of("Npgsql", database) }.StartAsync();
        using (Mdc.Push("requestId", Random.Shared.GetHexString(20_000)))
        {
            depot.Log.Info("Long");
        }

        depot.Engine.Flush();

        await using var source = NpgsqlDataSource.Create(database);
        Assert.Equal(9L, await source.CreateCommand("SELECT count(*) FROM pg_indexes WHERE tablename = 'log_event'").ExecuteScalarAsync());
        Assert.Equal(1L, await source.CreateCommand("SELECT count(*) FROM log_event WHERE message = 'Long'").ExecuteScalarAsync());
    }

    protected override string NewAppender() => Table.Of("Npgsql", server.NewDatabase());
}

internal static class Table
{
    public static string Of(string provider, string connection, string more = "") => $"""
        <appender name="a" class="Database" provider="{provider}" connectionString="{connection}" createTables="true"
                  neverBlock="false" {more}/>
        """;
}
