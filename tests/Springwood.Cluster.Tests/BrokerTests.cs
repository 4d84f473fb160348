using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;

namespace Springwood.Cluster.Tests;

/// <summary>What holds for each kind of broker.</summary>
public abstract class BrokerTests(string broker, string address, string topic, Type ledger)
{
    private const int Numbered = 20_000;

    protected string Topic => topic;

    protected string[] Settings =>
    [
        address, $"--Topic={topic}", "--Springwood:Messaging:ContextKeys=requestId, dogId",
        .. broker == "Kafka"
            ? ["--Springwood:Kafka:Consumer:session.timeout.ms=6000", "--Springwood:Kafka:Consumer:max_poll_interval_ms=7000"]
            : (string[])[],
    ];

    [Fact]
    public async Task A_message_brings_its_key_the_allowed_context_and_the_trace()
    {
        await using var instance = await Instance.StartAsync(Settings, [ledger]);
        using var trace = new Activity("request").Start();
        using var scope = Mdc.Push(("requestId", "r-1"), ("dogId", 7), ("hidden", "no"));
        var publisher = Publisher<Donation>(instance);

        // <snippet brokers-publish>
        await publisher.PublishAsync(new Donation("Ann", 5), key: "ann");
        // </snippet>

        Assert.Equal([$"Ann 5 key=ann try=1 r-1|7||{trace.TraceId}"], instance.Await(1));
    }

    [Fact]
    public async Task A_message_goes_to_a_topic_that_is_named_at_the_call()
    {
        await using var instance = await Instance.StartAsync(Settings, [ledger]);
        var publisher = Publisher<object>(instance);

        // <snippet brokers-publish-to>
        await publisher.To(topic).PublishAsync(new { Donor = "Bob", Amount = 7 });
        // </snippet>

        Assert.StartsWith("Bob 7 ", Assert.Single(instance.Await(1)), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_failure_is_retried_in_order_then_dead_lettered_and_logged_once_and_nothing_blocks_the_rest()
    {
        await using var instance = await Instance.StartAsync(Settings, [ledger]);
        using var scope = Mdc.Push("requestId", "r-2");
        await Publisher<Donation>(instance).PublishAsync(new("fails 1", 1), "k");
        await Publisher<Donation>(instance).PublishAsync(new("fails 9", 2), "k");
        await Publisher<byte[]>(instance).To(topic).PublishAsync("not json"u8.ToArray(), "k");
        await Publisher<Donation>(instance).PublishAsync(new("Bob", 3), "k");

        var seen = instance.Await(8).ToLookup(line => line.StartsWith("dead", StringComparison.Ordinal));
        var errors = instance.Logs.Logged(LogLevel.Error).WithContext("requestId", "r-2").Times(2);

        Assert.Equal(
            "1:1 1:2 2:1 2:2 2:3 3:1",
            string.Join(" ", seen[false].Select(line => Regex.Replace(line, @".* (\d) key=k try=(\d).*", "$1:$2"))));
        Assert.Equal(
            [
                $$"""dead {"donor":"fails 9","amount":2} System.IO.IOException {{errors[0].Context["errorId"]}}""",
                $"dead not json System.Text.Json.JsonException {errors[1].Context["errorId"]}",
            ],
            seen[true]);
    }

    [Fact]
    public async Task Forwarded_events_reach_the_subscribers_of_each_instance_from_its_start_on()
    {
        string[] forwarding =
        [
            .. Settings, $"--Springwood:Messaging:Broker={broker}", "--Springwood:Messaging:Forward:0:Event=Donation",
            $"--Springwood:Messaging:Forward:0:Topic={topic}", "--Springwood:Messaging:Forward:0:Broadcast=true",
            "--Springwood:Messaging:Forward:0:Key=donor",
        ];
        await using var first = await Instance.StartAsync(forwarding, [typeof(Thanks)]);
        await first.Get<IEventBus>().PublishAsync(new Donation("Ann", 1));
        await using var second = await Instance.StartAsync(forwarding, [typeof(Thanks)]);

        await Mdc.With(("requestId", "r-3"), () => second.Get<IEventBus>().PublishAsync(new Donation("Ann", 2)));

        Assert.Equal(["Ann ", "Ann r-3"], first.Await(2));
        Assert.Equal(["Ann r-3"], second.Await(1));
    }

    [Fact]
    public async Task A_serializer_of_the_applications_is_used_both_ways()
    {
        await using var instance =
            await Instance.StartAsync(Settings, [ledger], builder => builder.Services.AddSingleton<IMessageSerializer, Commas>());

        await Publisher<Donation>(instance).PublishAsync(new("Ann", 5));
        await Publisher<byte[]>(instance).To(topic).PublishAsync("Bob,6"u8.ToArray());

        Assert.Equal(["Ann 5", "Bob 6"], instance.Await(2).Select(line => line[..5]).Order());
    }

    [Fact]
    public Task None_of_20000_is_lost_when_their_consumer_is_killed() => SurviveAsync(consumer =>
    {
        consumer.Signal("KILL");
        return StartConsumer();
    });

    /// <summary>
    /// Disturbs a consumer in another process once it is under way. The disturbance returns who consumes from then on.
    /// </summary>
    private protected async Task SurviveAsync(Func<ChildProcess, ChildProcess> disturb)
    {
        await using var publisher = await Instance.StartAsync(Settings, []);
        using var first = StartConsumer();
        first.WaitForOutput("Application started");
        var numbers = Publisher<int>(publisher).To(topic);
        var sending = Parallel.ForAsync(
            0,
            Numbered,
            new ParallelOptions { MaxDegreeOfParallelism = 100 },
            (n, token) => new(numbers.PublishAsync(n, $"{n % 10}", token)));
        Eventually.True(() => NumbersOf(first).Count > 500, "the first messages");

        var second = disturb(first);
        using (second == first ? null : second)
        {
            await sending;
            Eventually.True(
                () => Rest() && NumbersOf(first).Union(NumbersOf(second)).Count() == Numbered,
                "every number",
                seconds: 180);
        }

        static bool Rest()
        {
            Thread.Sleep(200);
            return true;
        }
    }

    private protected abstract IMessagePublisher<T> Publisher<T>(Instance instance);

    private static List<string> NumbersOf(ChildProcess consumer) =>
        [.. Regex.Matches(consumer.Output, @"got (\d+)\n").Select(line => line.Groups[1].Value)];

    private ChildProcess StartConsumer() =>
        new(AppContext.BaseDirectory, [.. ChildProcess.CommandOf("tests/Springwood.Cluster.Probe"), .. Settings]);

    internal sealed class Commas : IMessageSerializer
    {
        public string ContentType => "text/csv";

        public byte[] Serialize(object message, Type type) =>
            Encoding.UTF8.GetBytes($"{((Donation)message).Donor},{((Donation)message).Amount}");

        public object Deserialize(ReadOnlyMemory<byte> body, Type type) =>
            Encoding.UTF8.GetString(body.Span).Split(',') is [var donor, var amount]
                ? new Donation(donor, int.Parse(amount))
                : null;
    }
}
