using System.Runtime.CompilerServices;

namespace Springwood.Core.Tests.Values;

// Queues, the recorder and the tail count their bytes by these weights.
public sealed class EventWeightTests : IDisposable
{
    private const int Large = 1_000_000;

    private static readonly ILogger Log = Loggers.Get("weight");
    private readonly LogCapture _logs = LogCapture.Start();

    public void Dispose() => _logs.Dispose();

    [Fact]
    public void An_events_weight_counts_its_context_and_what_its_exception_holds()
    {
        string text = new('x', Large);
        Mdc.With(("dump", text), () => Log.Info("Context"));
        Log.Error(new IOException("Outer", new IOException(text)), "Message");
        Log.Error(new IOException { Data = { ["dump"] = new byte[2 * Large] } }, "Data");

        Assert.All(_logs.Logged().Times(3), logged => Assert.InRange(logged.Event.Weigh(), 2 * Large, (2 * Large) + 50_000));
    }

    [Fact]
    public void A_weighed_copy_keeps_a_small_object_and_only_the_text_of_a_large_one()
    {
        var small = new Bowl(10);

        var (copy, large) = CopyWith(small);
        _logs.Clear();
        GC.Collect();

        Assert.False(large.IsAlive);
        Assert.Equal([small, "Bowl"], copy.Arguments.Select(pair => pair.Value));
        Assert.Equal("Bowl", copy.Context.Get("bowl"));
    }

    [Fact]
    public void An_idle_buffer_is_small_and_takes_its_large_array_up_again_without_allocating()
    {
        var buffer = new LogBuffer();
        byte[] line = new byte[40_000];
        buffer.Append(line);
        var array = buffer.GetMemory();

        buffer.Idle();
        int idle = buffer.Capacity;
        long before = GC.GetAllocatedBytesForCurrentThread();
        buffer.Append(line);

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.InRange(idle, 1, 1_024);
        GC.KeepAlive(array);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private (LogEvent Copy, WeakReference Large) CopyWith(Bowl small)
    {
        var large = new Bowl(Large);
        Mdc.With(("bowl", large), () => Log.Info($"{small} {large}"));
        var logEvent = _logs.Events[0].Event;
        logEvent.Weigh();
        return (logEvent.Clone(), new(large));
    }

    private sealed class Bowl(int size)
    {
        public byte[] Food { get; } = new byte[size];

        public override string ToString() => "Bowl";
    }
}
