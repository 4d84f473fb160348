using System.Collections.Concurrent;
using System.Text;
using Springwood.Logging;
using Springwood.Logging.Appenders;
using Springwood.Logging.Shipping;

namespace Springwood.Network.Tests;

/// <summary>A server whose failure does not say whether a record is the cause.</summary>
public sealed class FailingServerTests : ShippingFixture
{
    private readonly ConcurrentQueue<string> _taken = [];
    private Func<string[], int, bool> _fails = (lines, _) => lines.Contains("poison");
    private int _requests;

    [Theory]
    [InlineData(1, false)]
    [InlineData(1, true)]
    [InlineData(40, false)]
    [InlineData(40, true)]
    public void Records_that_fail_alone_are_dropped_and_the_others_arrive_once(int run, bool hasSpool)
    {
        using var engine = Start(hasSpool);

        Log(engine, [.. Numbers(0, 50), .. Enumerable.Repeat("poison", run), .. Numbers(50, 200), "poison", "200"]);

        AwaitCounted(engine, 202 + run);
        Assert.Equal((201, run + 1), Counts(engine));
        Assert.Equal(Numbers(0, 201), run == 1 ? _taken : _taken.OrderBy(int.Parse));
        Assert.Contains("fails on one event each time, and takes others: out of order", StatusOf(engine));
    }

    [Fact]
    public void One_good_record_is_enough_to_clear_a_run_of_bad_ones()
    {
        using var engine = Start();

        Log(engine, "poison", "poison", "poison", "good");

        AwaitCounted(engine, 4);
        Assert.Equal((1, 3), Counts(engine));
        Assert.Equal(["good"], _taken.Distinct());
    }

    [Fact]
    public void A_bad_record_in_the_spool_does_not_block_the_next_run()
    {
        using (var first = Start(hasSpool: true))
        {
            Log(first, "poison");
            AwaitFault(first);
            Assert.Equal((0, 0), Counts(first));
        }

        using var engine = Start(hasSpool: true);
        Log(engine, "next");

        AwaitCounted(engine, 2);
        Assert.Equal(((1, 1), "next"), (Counts(engine), Assert.Single(_taken)));
    }

    // The outage ends at a record's own attempt in one case, and at that of a record behind it in the other.
    [Theory]
    [InlineData(40)]
    [InlineData(41)]
    public void An_outage_in_which_everything_fails_loses_and_repeats_nothing(int failures)
    {
        _fails = (_, request) => request <= failures;
        using var engine = Start();

        Log(engine, Numbers(0, 300));

        AwaitCounted(engine, 300);
        Assert.Equal((300, 0), Counts(engine));
        Assert.Equal(Numbers(0, 300), _taken.OrderBy(int.Parse));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    public void One_good_server_among_bad_ones_behind_a_balancer_loses_nothing(int servers)
    {
        _fails = (_, request) => request % servers != 0;
        using var engine = Start();

        Log(engine, Numbers(0, 30));

        AwaitCounted(engine, 30);
        Assert.Equal((30, 0), Counts(engine));
        Assert.Equal(Numbers(0, 30), _taken.Distinct().OrderBy(int.Parse));
    }

    private LogEngine Start(bool hasSpool = false)
    {
        string type = $"Tests.Failing{Guid.NewGuid():N}";
        LogPlugins.Register<Appender>(type, settings => new Destination(settings, this));
        return Load(
            type, $"<pattern>%m</pattern><maxRetryDelay>10</maxRetryDelay><spool>{(hasSpool ? Folder["spool"] : "")}</spool>");
    }

    private sealed class Destination(PluginSettings settings, FailingServerTests test) : ShippingAppender(settings)
    {
        protected override LogTransport CreateTransport() => new Transport(test);
    }

    private sealed class Transport(FailingServerTests test) : LogTransport
    {
        public override SendResult Send(RecordBatch batch, CancellationToken cancellation)
        {
            string[] lines = [.. Enumerable.Range(0, batch.Count).Select(i => Encoding.UTF8.GetString(batch[i].Span).Trim())];
            if (test._fails(lines, ++test._requests))
            {
                return SendResult.Failed("out of order");
            }

            Array.ForEach(lines, test._taken.Enqueue);
            return SendResult.Accepted;
        }
    }
}
