namespace Springwood.Simulation;

/// <summary>Follows the lines "thread number …" of one healthy destination, and notes the first that is out of place.</summary>
internal sealed class Ledger(string name, int threads)
{
    private readonly int[] _next = new int[threads];
    private string _fault;

    public void Add(string line)
    {
        string[] words = line.Split(' ', 3);
        if (!int.TryParse(words[0], out int thread))
        {
            return;
        }

        int number = int.Parse(words[1]);
        if (number != _next[thread])
        {
            _fault ??= $"{name} has event {number} of thread {thread} in place of {_next[thread]}";
        }

        _next[thread] = number + 1;
    }

    /// <param name="required">For each thread, the calls that returned before the shutdown began.</param>
    public void Check(int[] required)
    {
        SimulationFailure.Unless(_fault is null, _fault);
        foreach (var (thread, count) in required.Index())
        {
            SimulationFailure.Unless(_next[thread] >= count, $"{name} has {_next[thread]} of thread {thread}'s {count} events");
        }
    }
}
