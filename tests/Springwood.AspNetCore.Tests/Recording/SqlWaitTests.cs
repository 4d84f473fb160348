using System.Data.Common;
using System.Diagnostics;
using Microsoft.EntityFrameworkCore;

namespace Springwood.AspNetCore.Tests.Recording;

[Collection(nameof(Databases))]
public class SqlWaitTests(Databases.Servers servers)
{
    private static readonly string[] Recorder = ["Recorder:Loggers=App", "Loggers:Microsoft=Off"];

    [Theory]
    [InlineData("PostgreSQL")]
    [InlineData("MariaDB")]
    public async Task Plain_commands_are_written_for_a_failed_unit_without_their_values(string kind)
    {
        var connect = servers.NewDatabase(kind);
        await using var node = await Node.StartAsync(Recorder);

        await RunAsync(connect, "SELECT 'outside any unit'");
        await node.FailAfterAsync(async () =>
        {
            await RunAsync(connect, "SELECT @p0,\n  'it''s hunter2', 4711 -- hunter2");
            await Assert.ThrowsAnyAsync<DbException>(() => RunAsync(connect, "SELECT * FROM nowhere"));
        });

        Assert.Equal(["SQL: SELECT @p0, ?, ?", "SQL, which failed: SELECT * FROM nowhere"], node.Waits);
        Assert.DoesNotContain("hunter2", string.Concat(node.Events.Select(e => e.ToJsonString())));
    }

    [Theory]
    [InlineData(
        "PostgreSQL", """SELECT "a1", $$hunter2$$, $x$ $$ hunter2 $x$, E'hunter2' FROM t2""", """SELECT "a1", ?, ?, E? FROM t2""")]
    [InlineData("PostgreSQL", @"SELECT E'a\', hunter2', 1", "SELECT E…")]
    [InlineData("PostgreSQL", "SELECT /* a /* b */ hunter2 */ 1", "SELECT …")]
    [InlineData("PostgreSQL", "SELECT ARRAY['hunter2'], 1.5e3 /* it's */, 'hunter2", "SELECT ARRAY[?], ? , …")]
    [InlineData("MariaDB", "SELECT \"hunter2\", `it's`, 0x68756e # it's\n, 'hunter2'", "SELECT ?, `it's`, ? , ?")]
    [InlineData("MariaDB", "SELECT 5--'a\nhunter2'", "SELECT ?--?")]
    public async Task No_form_of_literal_is_shown(string kind, string sql, string shown)
    {
        var connect = servers.NewDatabase(kind);
        await using var node = await Node.StartAsync(Recorder);

        await node.FailAfterAsync(() => Record.ExceptionAsync(() => RunAsync(connect, sql)).AsTask());

        Assert.EndsWith(": " + shown, Assert.Single(node.Waits));
    }

    [Theory]
    [InlineData("PostgreSQL")]
    [InlineData("SQLite")]
    public async Task Each_command_of_EF_Core_is_one_wait(string kind)
    {
        await using var connection = servers.NewDatabase(kind)();
        var options = new DbContextOptionsBuilder();
        await using var context = new DbContext(
            (kind == "SQLite" ? options.UseSqlite(connection) : options.UseNpgsql(connection)).Options);
        await using var node = await Node.StartAsync(Recorder);
        string secret = "hunter2";

        await node.FailAfterAsync(async () =>
        {
            context.Database.ExecuteSqlRaw("CREATE TABLE dog (name text)");
            await context.Database.ExecuteSqlAsync($"INSERT INTO dog VALUES ({secret})");
            Assert.Single(await context.Database.SqlQueryRaw<string>("SELECT name FROM dog").ToListAsync());
            Assert.ThrowsAny<DbException>(() => context.Database.ExecuteSqlRaw("DELETE FROM cat"));
        });

        Assert.Equal(
            [
                "SQL: CREATE TABLE dog (name text)", "SQL: INSERT INTO dog VALUES (@p0)", "SQL: SELECT name FROM dog",
                "SQL, which failed: DELETE FROM cat",
            ],
            node.Waits);
    }

    [Theory]
    [InlineData("PostgreSQL", ActivitySamplingResult.None)]
    [InlineData("PostgreSQL", ActivitySamplingResult.AllDataAndRecorded)]
    [InlineData("MariaDB", ActivitySamplingResult.None)]
    public async Task A_tracer_exports_only_what_it_has_sampled_and_lines_keep_their_span(
        string kind, ActivitySamplingResult choice)
    {
        var connect = servers.NewDatabase(kind);
        await using var node = await Node.StartAsync(Recorder);
        using var parent = new Activity("parent") { ActivityTraceFlags = ActivityTraceFlags.Recorded }.Start();
        List<Activity> exported = [];
        using var tracer = new ActivityListener
        {
            ShouldListenTo = source => source.Name is "Npgsql" or "MySqlConnector",
            Sample = (ref _) => choice,
            ActivityStopped = span => exported.AddRange(span.Recorded && span.TraceId == parent.TraceId ? [span] : []),
        };
        await using var connection = connect();
        await connection.OpenAsync();
        ActivitySource.AddActivityListener(tracer);

        await node.FailAfterAsync(() =>
        {
            using var command = connection.CreateCommand();
            command.CommandText = "SELECT 1";
            using var reader = command.ExecuteReader();
            node.Log.Info($"Reading");
            return Task.CompletedTask;
        });

        Assert.Equal(choice == ActivitySamplingResult.None ? 0 : 1, exported.Count);
        Assert.Equal(["SQL: SELECT ?"], node.Waits);
        Assert.All(
            node.Events.Where(e => e["runId"] is not null), e => Assert.Equal(parent.SpanId.ToString(), (string)e["spanId"]));
    }

    [Fact]
    public async Task The_log_table_names_the_service_and_the_instance_unless_the_work_has_such_a_key()
    {
        var connect = servers.NewDatabase("PostgreSQL");
        await using var source = Npgsql.NpgsqlDataSource.Create(connect().ConnectionString);
        await using var node = await Node.StartAsync(
            [.. Recorder, "Instance=one", "Appenders:db:Type=Database", "Appenders:db:CreateTables=true"],
            add: services => services.AddSingleton<DbDataSource>(source));

        await node.FailAfterAsync(() =>
        {
            using var push = Mdc.Push("service", "grooming");
            node.Log.Info($"Booked");
            return Task.CompletedTask;
        });

        Assert.Empty(node.Waits);
        await using var query = source.CreateCommand(
            "SELECT string_agg(concat(context->>'service', ' ', context->>'instance'), ', ' ORDER BY message) FROM log_event");
        Assert.Equal("grooming one, Springwood.AspNetCore.Tests one", await query.ExecuteScalarAsync());
    }

    private static async Task RunAsync(Func<DbConnection> connect, string sql)
    {
        await using var connection = connect();
        await connection.OpenAsync();
        await using var command = connection.CreateCommand();
        command.CommandText = sql;
        if (sql.Contains("@p0"))
        {
            var parameter = command.CreateParameter();
            parameter.ParameterName = "p0";
            parameter.Value = "hunter2";
            command.Parameters.Add(parameter);
        }

        await command.ExecuteScalarAsync();
    }
}
