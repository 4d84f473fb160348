namespace Springwood;

/// <summary>The pauses between attempts: they grow with each failure in a row, up to a limit.</summary>
internal readonly record struct Backoff
{
    // More doublings than this pass any limit, and far more would overflow a double.
    private const int MaxDoublings = 62;

    private TimeSpan First { get; init; }

    private TimeSpan Longest { get; init; }

    private bool Doubles { get; init; }

    private double LeastFactor { get; init; }

    private double MostFactor { get; init; }

    /// <summary>Pauses of 1, 2, 4, 8… times the first.</summary>
    public static Backoff Exponential(TimeSpan first, TimeSpan longest) => Linear(first, longest) with { Doubles = true };

    /// <summary>Pauses of 1, 2, 3, 4… times the first.</summary>
    public static Backoff Linear(TimeSpan first, TimeSpan longest) =>
        new() { First = first, Longest = longest, LeastFactor = 1, MostFactor = 1 };

    /// <summary>
    /// Multiplies each pause, after the limit, by a random factor in a range, so that a fleet does not come back all at once.
    /// </summary>
    public Backoff WithJitter(double least, double most) => this with { LeastFactor = least, MostFactor = most };

    /// <summary>The pause after so many failures in a row. There is none before the first.</summary>
    public TimeSpan After(int failures)
    {
        if (failures < 1)
        {
            return TimeSpan.Zero;
        }

        double growth = Doubles ? Math.ScaleB(1, Math.Min(failures - 1, MaxDoublings)) : failures;
        double ticks = Math.Min(First.Ticks * growth, Longest.Ticks);
        double factor = LeastFactor + (MostFactor - LeastFactor) * Random.Shared.NextDouble();
        return TimeSpan.FromTicks(double.ConvertToInteger<long>(ticks * factor));
    }
}
