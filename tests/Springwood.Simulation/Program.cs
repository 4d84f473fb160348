using System.Diagnostics;
using Springwood.Simulation;

// FIRST-SEED ROUNDS, or FIRST-SEED MINUTESm. A seed fixes the configurations and the faults, but not the threads' timing.
int seed = int.Parse(args[0]);
bool isTimed = args[1].EndsWith('m');
int amount = int.Parse(args[1].TrimEnd('m'));
var clock = Stopwatch.StartNew();
var totals = new Totals();

// What comes after a shutdown goes there, as it should.
Console.SetError(TextWriter.Null);
for (; isTimed ? clock.Elapsed.TotalMinutes < amount : totals.Rounds < amount; seed++)
{
    using var round = new Round(seed, hangs: isTimed, totals);
    try
    {
        round.Run();
        if (isTimed)
        {
            Console.WriteLine($"Seed {seed} passed, at {clock.Elapsed.TotalSeconds:F0} s");
        }
    }
    catch (SimulationFailure failure)
    {
        Console.WriteLine($"Seed {seed} failed: {failure.Message}");
        Console.WriteLine(round.Describe());

        // Threads that hang would keep a normal exit waiting for its flush.
        Process.GetCurrentProcess().Kill();
    }
}

Console.WriteLine($"No fault in {totals}, {clock.Elapsed.TotalSeconds:F0} s");
