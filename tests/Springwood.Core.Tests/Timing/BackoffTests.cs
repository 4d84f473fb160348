namespace Springwood.Core.Tests.Timing;

public sealed class BackoffTests
{
    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);

    [Theory]
    [InlineData(0, 0, 0)]
    [InlineData(1, 1, 1)]
    [InlineData(4, 8, 4)]
    [InlineData(int.MaxValue, 60, 60)]
    public void Pauses_grow_up_to_their_limit(int failures, int doubled, int stepped)
    {
        Assert.Equal(doubled * Second, Backoff.Exponential(Second, 60 * Second).After(failures));
        Assert.Equal(stepped * Second, Backoff.Linear(Second, 60 * Second).After(failures));
    }

    [Fact]
    public void Jitter_spreads_pauses_over_its_range()
    {
        var backoff = Backoff.Exponential(Second, 4 * Second).WithJitter(0.5, 1);

        var seconds = Enumerable.Range(0, 1000).Select(_ => backoff.After(9).TotalSeconds).ToList();

        Assert.InRange(seconds.Min(), 2, 2.5);
        Assert.InRange(seconds.Max(), 3.5, 4);
    }
}
