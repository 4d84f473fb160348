namespace Springwood.Core.Tests.Calls;

public sealed class MisbehavingArgumentTests : IDisposable
{
    private static readonly ILogger Log = Loggers.Get("misbehaving");

    private readonly LogCapture _logs = LogCapture.Start();

    public void Dispose() => _logs.Dispose();

    [Fact]
    public void A_ToString_that_throws_leaves_a_marker()
    {
        var bad = new Printing(() => throw new IOException("no"));

        using (Mdc.Push("key", bad))
        {
            Log.Info($"a {bad} b");
            Log.LogInformation("c {Bad} d", bad);
        }

        Assert.Equal("a [Printing.ToString() threw IOException: no] b", _logs.Events[0].Message);
        Assert.Equal("c {Bad} d [formatting threw IOException: no]", _logs.Events[1].Message);
        Assert.Equal("key=[Printing.ToString() threw IOException: no]", _logs.Events[0].Event.Context.ToString());
    }

    [Fact]
    public void A_ToString_that_logs_gets_both_events_written()
    {
        Log.Info($"outer {new Printing(() => Log.Debug($"inner {1}"))}");

        Assert.Equal(["inner 1", "outer printed"], _logs.Events.Select(e => e.Message));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_ToString_that_logs_itself_ends_with_a_marker(bool interpolates)
    {
        Printing self = null;
        self = new Printing(interpolates ? () => Log.Info($"again {self}") : () => Log.LogInformation("again {Self}", self));

        Log.Info($"outer {self}");

        Assert.Equal("outer printed", _logs.Events[^1].Message);
        Assert.Contains("since formatting it logs", _logs.Events[0].Message);
    }

    [Fact]
    public void Cycles_are_marked()
    {
        var node = new Node();
        node.Next = node;
        var list = new List<object>();
        list.Add(list);

        Log.Info($"{node} {node:json} {list}");

        Assert.Equal("""[Node.ToString() is cyclic] {"Next":"[cycle]"} [[cycle]]""", _logs.Events[0].Message);
    }

    [Fact]
    public void An_endless_or_huge_value_is_cut()
    {
        Log.Info($"{new Endless():json}");
        Log.Info($"{new int[1_000_000]}");

        Assert.Contains("[too deep]", _logs.Events[0].Message);
        Assert.Contains("Broken threw IOException", _logs.Events[0].Message);
        Assert.EndsWith("0, [more]]", _logs.Events[1].Message);
    }

    [Fact]
    public void A_template_with_too_few_arguments_is_still_written()
    {
        string template = "{One} and {Two}";

        Log.LogInformation(template, 1);

        Assert.StartsWith("{One} and {Two} [formatting threw FormatException", _logs.Logged().WithValue("One", 1).Once().Message);
    }

    private sealed class Printing(Action action)
    {
        public override string ToString()
        {
            action();
            return "printed";
        }
    }

    private sealed record Node
    {
        public Node Next { get; set; }
    }

    private sealed class Endless
    {
        public int Broken => throw new IOException();

        public Endless Next => new();
    }
}
