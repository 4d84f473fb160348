using System.Runtime.CompilerServices;

namespace Springwood.Bench.Logging;

/// <summary>
/// Calls that write nothing. Each is made through a method that is not inlined, so that no check leaves the loop, except where
/// the loop is the case.
/// </summary>
internal static class CallCases
{
    private static readonly Setup Text = new("events.log");

    public static Case[] All() =>
    [
        new(
            "disabled",
            "Disabled call",
            [new("Floor", () => Clock.Loop(50_000_000, CallNothing)) { IsFloor = true }, .. Entrant.Each(Disabled)]),
        new("loop", "… inside a loop that adds numbers", Entrant.Each(DisabledInLoop)),
        new("push", "Push and pop one value", Entrant.Each(PushAndPop)),
    ];

    public static void CallDisabled(Library library, int count)
    {
        for (int i = 0; i < count; i++)
        {
            library.FeedDisabled(Work.Dog, i, 12.5);
        }
    }

    private static Sample Disabled(Entrant entrant)
    {
        using var library = entrant.Start(Text);
        return Clock.Loop(50_000_000, count => CallDisabled(library, count));
    }

    private static Sample DisabledInLoop(Entrant entrant)
    {
        using var library = entrant.Start(Text);
        double[] portions = [.. Enumerable.Range(0, 1000).Select(Work.Grams)];
        return Clock.Loop(50_000_000, count =>
        {
            for (int done = 0; done < count; done += portions.Length)
            {
                library.SumWhileDisabled(Work.Dog, portions);
            }
        });
    }

    private static Sample PushAndPop(Entrant entrant)
    {
        using var library = entrant.Start(Text);
        return Clock.Loop(2_000_000, count =>
        {
            for (int i = 0; i < count; i++)
            {
                library.PushAndPop("requestId", Work.RequestId);
            }
        });
    }

    private static void CallNothing(int count)
    {
        for (int i = 0; i < count; i++)
        {
            Nothing(Work.Dog, i, 12.5);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Nothing(string dog, int i, double grams)
    {
    }
}
