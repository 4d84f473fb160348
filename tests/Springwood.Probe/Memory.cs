using System.Text;

namespace Springwood.Probe;

/// <summary>
/// Each scenario logs under the folder's configuration, and prints by how many bytes that has grown the live heap.
/// </summary>
public static class Memory
{
    private static readonly StringBuilder Large = new StringBuilder().Append('x', 40_000);

    public static void Units() => Measure(log =>
    {
        var units = new List<IDisposable>();
        for (int round = 0; round < 200; round++)
        {
            for (int open = 0; open < 64; open++)
            {
                units.Add(Mdc.Begin());
                for (int line = 0; line < 200; line++)
                {
                    log.Debug($"Line {(line == round ? Large : (object)line)}");
                }
            }

            units.Reverse();
            units.ForEach(unit => unit.Dispose());
            units.Clear();
        }
    });

    public static void SomeLargeEvents() => Measure(log =>
    {
        for (int i = 0; i < 400_000; i++)
        {
            log.Info($"Line {(i % 101 == 0 ? Large : (object)i)}");
        }
    });

    public static void Tenants() => Measure(log =>
    {
        for (int i = 0; i < 6000; i++)
        {
            using var tenant = Mdc.Push("tenant", i % 3000);
            log.Info("Line");
        }
    });

    private static void Measure(Action<ILogger> work)
    {
        using var engine = LogEngine.Load();
        var log = engine.CreateLogger("memory");
        log.Info("First");
        long before = GC.GetTotalMemory(forceFullCollection: true);
        work(log);
        engine.Flush();
        Console.WriteLine(GC.GetTotalMemory(forceFullCollection: true) - before);
    }
}
