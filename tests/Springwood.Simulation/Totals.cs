namespace Springwood.Simulation;

internal sealed class Totals
{
    public int Rounds { get; set; }

    public long Events { get; set; }

    public int Reloads { get; set; }

    /// <summary>The most live memory at rest, as a share of the configured limits.</summary>
    public double Memory { get; set; }

    public override string ToString() =>
        $"{Rounds} rounds: {Events} events, {Reloads} reloads, memory at rest up to {Memory:F2} of the limits";
}

internal sealed class SimulationFailure(string message) : Exception(message)
{
    public static void Unless(bool holds, string message)
    {
        if (!holds)
        {
            throw new SimulationFailure(message);
        }
    }
}
