using System.Collections.Concurrent;
using System.Data.Common;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Time.Testing;
using Springwood.Messaging;

namespace Springwood.AspNetCore.Tests.Recording;

[Collection(nameof(Databases))]
public class SharedLevelTests(Databases.Servers servers)
{
    private static readonly object DebugForAll = new { name = "App", configuredLevel = "DEBUG", scope = "all" };

    private readonly FakeTimeProvider _time = new(DateTimeOffset.UtcNow);
    private readonly ConcurrentDictionary<BrokerSubscription, MemoryBroker> _listeners = [];

    [Theory]
    [InlineData("PostgreSQL")]
    [InlineData("MariaDB")]
    [InlineData("SQLite")]
    [InlineData("broker")]
    public async Task Levels_and_targets_reach_every_instance_of_the_service_and_end_there(string kind)
    {
        var connect = servers.NewDatabase(kind);
        void Share(IServiceCollection services) =>
            (kind == "broker" ? Through(new MemoryBroker(_listeners)) : Through(connect))(services);
        await using var a = await StartAsync("a", Share);
        await using var other = await StartAsync("other", Share, "Properties:APPLICATION_NAME=Other");

        Assert.Null(await a.PostAsync("loggers", DebugForAll));
        Assert.Null(await a.PostAsync("targets", new { key = "userId", value = "42", level = "TRACE", scope = "all" }));
        await using var b = await StartAsync("b", Share);
        Await(() => Names(Logger(a)["holdsFor"]) == "a b" && Names(a.Get("targets")["targets"][0]["holdsFor"]) == "a b");

        Assert.True(b.Log.IsEnabled(LogLevel.Debug));
        Assert.Equal("all", (string)Logger(b)["scope"]);
        Assert.Equal("42", Assert.Single(b.Engine.Targets).Value);
        Assert.Equal("a b", Names(a.Get("loggers")["instances"]));
        Assert.False(other.Log.IsEnabled(LogLevel.Debug));

        Assert.Null(await b.PostAsync("targets/remove", new { id = (string)a.Get("targets")["targets"][0]["id"] }));
        Assert.Null(await b.PostAsync("loggers/App", new { scope = "all" }));
        await b.DisposeAsync();
        Await(() => a.Engine.Targets.Count == 0 && !a.Log.IsEnabled(LogLevel.Debug));
        Await(() => Names(a.Get("targets")["instances"]) == "a");
    }

    [Fact]
    public async Task A_level_in_the_database_outlasts_a_restart_of_the_only_instance()
    {
        var connect = servers.NewDatabase("PostgreSQL");
        await using var source = Npgsql.NpgsqlDataSource.Create(connect().ConnectionString);
        await using (var first = await StartAsync("a", Through(connect)))
        {
            Assert.Null(await first.PostAsync("loggers", DebugForAll));
        }

        await using var second = await StartAsync("a", services => services.AddSingleton<DbDataSource>(source).AddSharedLevels());

        Await(() => second.Log.IsEnabled(LogLevel.Debug));
    }

    [Fact]
    public async Task An_instance_that_is_cut_off_refuses_changes_catches_up_and_ends_a_level_by_itself()
    {
        var line = new MemoryBroker(_listeners) { IsCutOff = true };
        await using var a = await StartAsync("a", Through(new MemoryBroker(_listeners)));
        await using var b = await StartAsync("b", Through(line));

        Assert.Contains("The broker is gone", await b.PostAsync("loggers", DebugForAll));
        Assert.False(b.Log.IsEnabled(LogLevel.Debug));
        Assert.Null(await a.PostAsync("loggers", DebugForAll));
        Assert.Equal("a", Names(Logger(a)["holdsFor"]));

        line.IsCutOff = false;
        Await(() => Names(Logger(a)["holdsFor"]) == "a b");

        line.IsCutOff = true;
        _time.Advance(TimeSpan.FromHours(1));
        Assert.False(b.Log.IsEnabled(LogLevel.Debug));
        Assert.Null(Logger(b)["scope"]);
        Assert.Equal("a", Names(a.Get("loggers")["instances"]));
    }

    [Fact]
    public async Task The_newest_change_counts_whichever_its_scope_and_outlasts_a_reload()
    {
        await using var a = await StartAsync("a", Through(new MemoryBroker(_listeners)));
        await using var b = await StartAsync("b", Through(new MemoryBroker(_listeners)));

        await b.PostAsync("loggers/App", new { configuredLevel = "ERROR" });
        await a.PostAsync("loggers", DebugForAll);
        Await(() => Names(Logger(a)["holdsFor"]) == "a b");
        Assert.Contains("for all instances", await b.PostAsync("loggers/App", new { }));

        await b.PostAsync("loggers/App", new { configuredLevel = "WARN" });
        Await(() => Names(Logger(a)["holdsFor"]) == "a");
        Assert.Equal(("instance", "WARN"), ((string)Logger(b)["scope"], (string)Logger(b)["effectiveLevel"]));

        Assert.Null(await b.PostAsync("loggers/App", new { }));
        Assert.True(b.Engine.Reload());
        Assert.True(b.Log.IsEnabled(LogLevel.Debug));
    }

    [Fact]
    public async Task A_dead_database_stops_nothing_and_what_cannot_be_shared_is_refused()
    {
        await using var dead = await StartAsync("a", Through(() => throw new IOException("No route")), "Redact=card");
        await using var alone = await Node.StartAsync([], app => app.MapSpringwood());

        Assert.Contains("the database failed: No route", await dead.PostAsync("loggers", DebugForAll));
        Assert.Contains("secret", await dead.PostAsync("targets", new { key = "card", value = "4111", scope = "all" }));
        Assert.Contains("\"scope\" must be", await dead.PostAsync("loggers/App", new { scope = "every" }));
        Assert.Contains("AddSharedLevels", await alone.PostAsync("loggers", DebugForAll));
        Assert.False((bool)alone.Get("loggers")["canShare"]);
        Await(() => dead.Messages.Any(text => text.StartsWith("Levels cannot be shared", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task The_first_format_stays_readable_and_other_messages_do_no_harm()
    {
        var broker = new MemoryBroker(_listeners);
        await using var node = await StartAsync("a", Through(broker));
        Await(() => !_listeners.IsEmpty);
        var now = _time.GetUtcNow();
        string first = $$"""
            {"version":1,"service":"Springwood.AspNetCore.Tests","instance":"old","isLeaving":false,"holds":["r"],"rules":[
             {"id":"r","setAt":"{{now:O}}","logger":"App","key":null,"value":null,"level":"Debug",
              "until":"{{now.AddHours(1):O}}"},
             {"id":"s","setAt":"{{now:O}}","logger":"","key":null,"value":null,"level":"Trace","until":"{{now.AddDays(9):O}}"}]}
            """;

        foreach (string body in (string[])["no JSON", """{"version":2}""", """{"version":1}""", first])
        {
            await broker.PublishAsync(
                new("springwood.levels", null, System.Text.Encoding.UTF8.GetBytes(body), new Dictionary<string, string>()),
                default);
        }

        Assert.Equal("a old", Names(Logger(node)["holdsFor"]));
        Assert.Equal(LogLevel.Information, node.Engine.GetLevel("ROOT").Effective);
    }

    private static Action<IServiceCollection> Through(Func<DbConnection> connect) => services =>
    {
        services.AddTransactions(_ => connect());

        // <snippet levels-database>
        services.AddSharedLevels();
        // </snippet>
    };

    private static Action<IServiceCollection> Through(MemoryBroker broker) => services =>
    {
        services.AddMessageBroker("RabbitMQ", _ => broker);

        // <snippet levels-broker>
        services.AddSharedLevelsThroughBroker("RabbitMQ");
        // </snippet>
    };

    private static JsonNode Logger(Node node) => node.Get("loggers")["loggers"]["App"];

    private static string Names(JsonNode list) => string.Join(' ', list?.AsArray().Select(name => (string)name) ?? []);

    private Task<Node> StartAsync(string instance, Action<IServiceCollection> share, params string[] settings) => Node.StartAsync(
        [$"Instance={instance}", .. settings],
        app => app.MapSpringwood(),
        services => share(services.AddSingleton<TimeProvider>(_time)));

    private void Await(Func<bool> condition) => Eventually.True(
        () =>
        {
            _time.Advance(TimeSpan.FromMilliseconds(500));
            return condition();
        },
        "the instances to agree",
        seconds: 20);
}
