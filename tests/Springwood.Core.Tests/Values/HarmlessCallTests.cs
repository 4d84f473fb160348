using System.Collections;
using System.Collections.Concurrent;
using System.Security.Claims;
using System.Text.Json;
using System.Xml.Linq;

namespace Springwood.Core.Tests.Values;

public sealed class HarmlessCallTests : IDisposable
{
    private const int Limit = 16 * 1024 * 1024;

    private static readonly ILogger Log = Loggers.Get("harmless");
    private readonly LogCapture _logs = LogCapture.Start();

    public void Dispose() => _logs.Dispose();

    [Theory]
    [InlineData("consuming")]
    [InlineData("query")]
    [InlineData("iterator")]
    [InlineData("parallel")]
    [InlineData("wrapper")]
    [InlineData("partitions")]
    public void No_way_to_log_uses_up_a_sequence_or_hands_it_on(string kind)
    {
        using var queue = new BlockingCollection<int> { 1, 2, 3 };
        queue.CompleteAdding();
        var jobs = kind switch
        {
            "consuming" => queue.GetConsumingEnumerable(),
            "query" => queue.GetConsumingEnumerable().Where(job => job > 0).Select(job => job + 1),
            "iterator" => Take(queue),
            "parallel" => queue.GetConsumingEnumerable().AsParallel().Select(job => job + 1),
            "wrapper" => new Jobs(queue.GetConsumingEnumerable()),
            _ => Partitioner.Create(queue.GetConsumingEnumerable()).GetDynamicPartitions(),
        };

        using (Mdc.Push("jobs", jobs))
        using (Log.BeginScope("{Scoped}", jobs))
        {
            Log.Info($"{jobs} {jobs:json} {new[] { jobs }} {new { Jobs = jobs }:json}");
            Log.LogInformation("{Jobs} {@Captured}", jobs, jobs);
        }

        Assert.Equal(3, queue.Count);
        var given = _logs.Logged().Times(2).SelectMany(e => e.Values.Concat(e.Context));
        Assert.All(given, pair => Assert.IsType<string>(pair.Value));
    }

    [Fact]
    public void A_template_lists_the_sequences_of_dotnet_that_only_read_their_source()
    {
        var user = new ClaimsPrincipal(new ClaimsIdentity([new Claim("role", "vet")]));
        using var json = JsonDocument.Parse("[1,2]");

        Log.LogInformation(
            "{Claims} {Xml} {Json}", user.Claims, XElement.Parse("<a><b/></a>").Elements(), json.RootElement.EnumerateArray());

        Assert.Equal("role: vet <b /> 1, 2", _logs.Events[0].Message);
    }

    [Fact]
    public void A_queue_itself_is_logged_as_its_elements()
    {
        using var queue = new BlockingCollection<int> { 1, 2, 3 };

        Log.Info($"{queue}");

        Assert.Equal(("[1, 2, 3]", 3), (_logs.Events[0].Message, queue.Count));
    }

    [Theory]
    [InlineData("string")]
    [InlineData("span")]
    [InlineData("object")]
    [InlineData("collection")]
    [InlineData("members")]
    [InlineData("template")]
    [InlineData("many")]
    public void An_event_past_the_limit_is_cut_with_a_marker_and_keeps_its_short_values(string kind)
    {
        string huge = new('x', Limit + 1_000_000);
        string half = huge[..(huge.Length / 2)];
        string id = "id-7";
        Action log = kind switch
        {
            "string" => () => Log.Info($"{huge} {id}"),
            "span" => () => Log.Info($"{huge.AsSpan()} {id}"),
            "object" => () => Log.Info($"{new Lazy<string>(huge)} {id}"),
            "collection" => () => Log.Info($"{new[] { half, half, half }} {id}"),
            "members" => () => Log.Info($"{new { A = half, B = half }:json} {id}"),
            "template" => () => Log.LogInformation("{Huge} {id}", huge, id),
            _ => () => Log.Info($"{half} {half} {half} {id}"),
        };

        log();

        var logged = _logs.Events.Single();
        Assert.InRange(logged.Message.Length, Limit, Limit + 1_000);
        Assert.Contains("xxx[cut from ", logged.Message[^1_000..]);
        Assert.Equal(id, logged.Values["id"]);
    }

    [Fact]
    public void Plain_text_and_context_values_are_cut_and_the_program_still_has_its_value()
    {
        string huge = new('x', Limit + 1);
        using var scope = Mdc.Push("dump", huge);

        Log.Info(huge);

        string marker = $"[cut from {huge.Length} characters]";
        Assert.Equal(Limit + marker.Length, _logs.Events[0].Message.Length);
        Assert.Equal(huge[..(Limit / 4)] + marker, _logs.Events[0].Context["dump"]);
        Assert.Same(huge, Mdc.Get("dump"));
    }

    [Fact]
    public void The_signs_of_a_template_or_a_scope_key_ask_for_members_or_text_and_are_no_part_of_the_name()
    {
        using var scope = Log.BeginScope(new Dictionary<string, object> { ["@Held"] = new Parcel(), ["$Count"] = 2 });

        Log.LogInformation("Sent {@Parcel} as {$Kind} for {Price:F2} on {@Day}", new Parcel(), 5, 1.5, DayOfWeek.Monday);

        var logged = _logs.Events.Single();
        Assert.Equal("""Sent {"Grams":300} as 5 for 1.50 on Monday""", logged.Message);
        Assert.Equal(["Parcel", "Kind", "Price", "Day"], logged.Values.Keys);
        Assert.Equal("5", logged.Values["Kind"]);
        Assert.Equal("""Held={"Grams":300}, Count=2""", logged.Event.Context.ToString());
    }

    private static IEnumerable<int> Take(BlockingCollection<int> queue)
    {
        while (queue.TryTake(out int job))
        {
            yield return job;
        }
    }

    private sealed class Jobs(IEnumerable<int> source) : IEnumerable<int>
    {
        public IEnumerator<int> GetEnumerator() => source.GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }

    private sealed class Parcel
    {
        public int Grams { get; } = 300;
    }
}
