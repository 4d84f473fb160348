namespace Springwood.Network.Tests;

/// <summary>
/// Numbered events to a real server that is stopped and started. A process with a spool is killed twice on the way, and beside it
/// runs an engine with only a small queue.
/// </summary>
public abstract class Outage : ShippingFixture
{
    protected const int FullSize = 200_000;

    /// <summary>The slow servers get a tenth, unless FULL_OUTAGE is set.</summary>
    protected static int ReducedSize => Environment.GetEnvironmentVariable("FULL_OUTAGE") is null ? FullSize / 10 : FullSize;

    /// <summary>
    /// An appender's class and settings, and how to read back each event's number and id in the order of arrival.
    /// </summary>
    protected sealed record Target(string Type, string Settings, Func<List<(int Number, string Id)>> Read);

    protected void Run(
        int size, Target spooled, Target queued, Action stop, Action start, bool isOrdered = true, bool isAcknowledged = true)
    {
        const string Quick = "<maxRetryDelay>200</maxRetryDelay>";
        string config = Folder.Write("spooled.xml", Xml(spooled.Type, $"{spooled.Settings}{Quick}<spool>spool</spool>"));
        using var engine = Load(queued.Type, $"{queued.Settings}{Quick}<queueSize>{size / 10}</queueSize>");
        int logged = 0;
        using (var first = Start())
        {
            LogUpTo(first, 10);
            Eventually.True(() => spooled.Read().Count > 0, "the first events");
            LogUpTo(first, 25);
            stop();
            LogUpTo(first, 50);
        }

        File.AppendAllBytes(
            Directory.GetFiles(Folder["spool"], "*.spool").Max(), [0xF5, 0xF6, 0xF7, 0xF8, 200, 0, 0, 0, 1, 2, 3, 4, 5]);
        using (var second = Start())
        {
            LogUpTo(second, 70);
            start();
            LogUpTo(second, 90);
        }

        using var third = Start();
        LogUpTo(third, 100);
        AwaitCounted(engine, size);
        List<(int Number, string Id)> arrived = [];
        Eventually.True(() => (arrived = Paced(spooled)).DistinctBy(e => e.Number).Count() == size, "every spooled event", 300);
        third.Input.Close();
        third.Succeed();

        var distinct = arrived.DistinctBy(e => e.Id).Select(e => e.Number).ToList();
        Assert.Equal(Enumerable.Range(0, size), isOrdered ? distinct : distinct.Order());
        Assert.Empty(Directory.GetFiles(Folder["spool"], "*.spool"));
        var (written, dropped) = Counts(engine);

        // A broker may show no messages while it takes back those that it had handed to the last reader.
        int received = 0;
        long fewest = isAcknowledged ? written : 1;
        Eventually.True(() => (received = Paced(queued).DistinctBy(e => e.Id).Count()) >= fewest, $"{fewest} written events");
        Assert.Equal(size, written + dropped);
        Assert.InRange(dropped, size / 4, size - 1);
        Assert.InRange(received, fewest, written);
        TestContext.Current.TestOutputHelper.WriteLine($"{size} events. With a spool: all, and {arrived.Count - size} repeats. "
            + $"Without: {written} written, {dropped} dropped, {received} received.");

        ChildProcess Start() => new(Folder.Root, [.. ChildProcess.CommandOf("tests/Springwood.Network.Probe"), config]);

        void LogUpTo(ChildProcess process, int percent)
        {
            int end = size / 100 * percent;
            process.Input.WriteLine($"{logged} {end}");
            Log(engine, Numbers(logged, end));
            process.WaitForOutput($"logged {logged = end}\n");
        }
    }

    // Reading everything back without a pause would take the processor from the server.
    private static List<(int Number, string Id)> Paced(Target target)
    {
        Thread.Sleep(500);
        return target.Read();
    }
}
