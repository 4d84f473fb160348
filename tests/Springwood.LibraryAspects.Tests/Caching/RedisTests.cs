using StackExchange.Redis;

namespace Springwood.LibraryAspects.Tests;

public sealed class RedisTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly int _port = Postgres.FreePort();
    private readonly ChildProcess _redis;
    private int _loads;

    public RedisTests()
    {
        _redis = new(_folder.Root, ["redis-server", "--bind", "127.0.0.1", "--port", $"{_port}", "--save", ""]);
        _redis.WaitForOutput("Ready to accept connections");
    }

    private string Address => $"127.0.0.1:{_port}";

    public void Dispose()
    {
        _redis.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public void Two_processes_share_entries_and_evictions()
    {
        using var one = StartInstance();
        using var other = StartInstance();
        Ask(one, "rename 1 Rex");
        Assert.Equal(("Rex loaded", "Rex hit"), (Ask(one, "find 1 -"), Ask(other, "find 1 -")));

        foreach (string eviction in (string[])["rename", "clear"])
        {
            Ask(one, $"{eviction} 1 {eviction}!");
            Assert.Equal($"{eviction}! loaded", Ask(one, "find 1 -"));
            Eventually.True(() => Ask(other, "find 1 -").StartsWith(eviction, StringComparison.Ordinal), "the eviction", 20);
        }

        _folder.Write("3", "old");
        Assert.Equal("holding", Ask(other, "hold 3 -"));
        Ask(one, "rename 3 new");
        Assert.Equal("old loaded", Ask(other, "go on"));
        Assert.Equal("new loaded", Ask(one, "find 3 -"));
    }

    [Fact]
    public void A_server_that_hangs_stops_no_call_and_gets_the_evictions_that_it_has_missed()
    {
        using var app = Start(("Springwood:Caching:ServerTimeout", "500ms"), ("Springwood:Caching:LocalExpiration", "1ms"));
        Eventually.True(() => Find(1) == Find(1) && Stored().Contains(":entry:"), "the server");
        int old = Find(1);

        _redis.Signal("STOP");
        Evict(1);
        Assert.Equal((old + 1, old + 2), (Find(1), Find(2)));
        app.Logs.Logged(LogLevel.Warning).Where(e => e.Message.Contains("server has failed")).AtLeastOnce();
        _redis.Signal("CONT");

        Eventually.True(() => Find(1) == Find(1), "hits again");
        using var other = Start();
        Assert.NotEqual(old, Find(1));
    }

    [Fact]
    public void A_server_that_is_not_there_stops_no_call()
    {
        _redis.Signal("KILL");
        _redis.WaitForExit();
        using var app = Start(("Springwood:Caching:ServerTimeout", "100ms"));

        Assert.Equal((1, 1), (Find(1), Find(1)));
        Evict(1);
        Assert.Equal(2, Find(1));
    }

    [Fact]
    public void A_secret_in_a_key_needs_a_key_secret()
    {
        using var app = Start();
        using var session = Mdc.Push("sessionToken", "tangerine");

        Assert.All(
            (Action[])[() => ByCode("4711"), () => ByCard(new("Ann", "4711")), () => BySession()],
            call => Assert.Contains("Springwood:Caching:KeySecret", Assert.Throws<InvalidOperationException>(call).Message));
        Assert.Equal(0, _loads);
    }

    [Fact]
    public void The_server_has_no_secret_and_keys_differ_with_the_key_secret()
    {
        foreach (char letter in "ab")
        {
            using var app = Start(("Springwood:Caching:KeySecret", new(letter, 32)), ("Springwood:Caching:ServerTimeout", "1m"));
            Assert.Equal((ByCode("tangerine"), CardOf(1)), (ByCode("tangerine"), CardOf(1)));
            Assert.Equal(Headers(), Headers());
            Assert.Empty(app.Logs.Events);
        }

        Assert.Equal(6, _loads);
        Assert.Equal(2, Stored().AsSpan().Count("key springwood:1:secrets:entry:"));
        Assert.DoesNotContain("tangerine", Stored());
    }

    [Fact]
    public void An_eviction_from_another_instance_reaches_a_secret_result()
    {
        using var app = Start(("Springwood:Caching:LocalExpiration", "1ms"), ("Springwood:Caching:ServerTimeout", "1m"));
        var first = CardOf(1);
        Assert.Equal(first, CardOf(1));

        using (Start(("Springwood:Caching:ServerTimeout", "1m")))
        {
            EvictCard(1);
        }

        Eventually.True(() => CardOf(1) != first, "the eviction", 20);
    }

    private static string Ask(ChildProcess instance, string command)
    {
        int before = instance.Output.Length;
        instance.Input.WriteLine(command);
        instance.Input.Flush();
        Eventually.True(() => instance.Output[before..].EndsWith('\n'), $"an answer to {command}", 20);
        return instance.Output[before..].Trim();
    }

    private ChildProcess StartInstance() =>
        new(_folder.Root, [.. ChildProcess.CommandOf("tests/Springwood.Caching.Probe"), Address, "1s"]);

    private App Start(params (string, string)[] settings) => new(
        services =>
        {
            string address = Address;
            // <snippet caching-redis>
            services.AddStackExchangeRedisCache(redis => redis.Configuration = address);
            // </snippet>
        },
        settings);

    private string Stored()
    {
        using var connection = ConnectionMultiplexer.Connect(Address);
        return string.Join('\n', connection.GetServer(Address).Keys().Select(key =>
            $"key {key}\n{System.Text.Encoding.Latin1.GetString((byte[])connection.GetDatabase().HashGet(key, "data") ?? [])}"));
    }

    [Cacheable("numbers")]
    private int Find(int id) => ++_loads;

    [CacheEvict("numbers")]
    private int Evict(int id) => id;

    [Cacheable("secrets")]
    private int ByCode([Secret] string code) => ++_loads;

    [Cacheable("secrets")]
    private int ByCard(Card card) => ++_loads;

    [Cacheable("secrets", ContextKeys = ["sessionToken"])]
    private int BySession() => ++_loads;

    [Cacheable("secrets")]
    private Card CardOf(int id) => new($"Holder {++_loads}", "tangerine");

    [CacheEvict("secrets")]
    private int EvictCard(int id) => id;

    [Cacheable("secrets")]
    private Dictionary<string, string> Headers() => new() { ["Authorization"] = "tangerine", ["Load"] = $"{++_loads}" };

    internal sealed record Card(string Holder, [Secret] string Number);
}
