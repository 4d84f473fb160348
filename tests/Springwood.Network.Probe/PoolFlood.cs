namespace Springwood.Network.Probe;

/// <summary>Logs from so many tasks at once that, if they wait, no thread of the pool is left for anything else.</summary>
internal static class PoolFlood
{
    public static void Run(string config)
    {
        // The pool then cannot grow its way out, however long a test takes.
        ThreadPool.SetMinThreads(4, 4);
        ThreadPool.SetMaxThreads(4, 4);
        using var engine = LogEngine.Load(config);
        var log = engine.CreateLogger("numbers");
        Task[] calls = [.. Enumerable.Range(0, 2000).Select(n => Task.Run(() => log.Info($"{n}")))];
        SpinWait.SpinUntil(() => engine.Appenders[0].Fault is not null, TimeSpan.FromSeconds(2));
        Console.WriteLine("flooded");
        Task.WaitAll(calls);
        while (engine.Appenders[0].Written + engine.Appenders[0].Dropped < calls.Length)
        {
            engine.Flush();
        }

        Console.WriteLine($"written {engine.Appenders[0].Written}");
    }
}
