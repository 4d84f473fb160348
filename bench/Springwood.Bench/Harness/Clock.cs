using System.Diagnostics;
using System.Runtime;

namespace Springwood.Bench.Harness;

/// <summary>Times work, and counts what all threads allocate meanwhile.</summary>
internal static class Clock
{
    private const int FewestStages = 5;
    private const int MostStages = 20;
    private const int MostCompiledAtRest = 5;

    /// <summary>Times one run of something that does a number of operations.</summary>
    public static Sample Once(long operations, Action work)
    {
        GC.Collect();
        long bytes = GC.GetTotalAllocatedBytes(precise: true);
        long start = Stopwatch.GetTimestamp();
        work();
        double elapsed = Stopwatch.GetElapsedTime(start).TotalNanoseconds;
        bytes = GC.GetTotalAllocatedBytes(precise: true) - bytes;
        return new() { [Sample.Time] = elapsed / operations, [Sample.Bytes] = (double)bytes / operations };
    }

    /// <summary>Times a loop that takes its count: the median of nine runs, after warm-up.</summary>
    public static Sample Loop(int operations, Action<int> loop)
    {
        WarmUp(() => loop(Math.Max(operations / 2000, 1)));
        return Enumerable.Range(0, 9).Select(_ => Once(operations, () => loop(operations))).OrderBy(s => s[Sample.Time])
            .ElementAt(4);
    }

    /// <summary>
    /// The JIT recompiles in stages, each after some calls and a quiet tenth of a second. This goes on until it rests.
    /// </summary>
    public static void WarmUp(Action step)
    {
        long compiledBefore = 0;
        for (int stage = 0; stage < MostStages; stage++)
        {
            long compiled = JitInfo.GetCompiledMethodCount();
            if (stage >= FewestStages && compiled - compiledBefore <= MostCompiledAtRest)
            {
                return;
            }

            compiledBefore = compiled;
            for (int i = 0; i < 40; i++)
            {
                step();
            }

            Thread.Sleep(150);
        }
    }
}
