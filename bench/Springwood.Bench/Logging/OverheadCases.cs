using System.Diagnostics;
using System.Runtime.CompilerServices;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Springwood.Bench.Logging;

/// <summary>What a library costs where nothing is being logged.</summary>
internal static class OverheadCases
{
    private static readonly Setup Text = new("events.log", Delivery: Delivery.Flushed);

    public static Case[] All() =>
    [
        new(
            "throw",
            "Throw and catch under context",
            [
                Floor(() => Clock.Loop(20_000, Throw)),
                new("An empty first-chance handler", ThrowWithEmptyHandler) { IsFloor = true },
                .. Entrant.Each(ThrowUnderContext),
            ]),
        new("start", [new("Build a host, start it, log a line; ms", "ms")], [Floor(() => Start(null)), .. Entrant.Each(Start)]),
    ];

    private static Contender Floor(Func<Sample> measure) => new("No logging", measure) { IsFloor = true };

    // What it costs only to hear of a throw.
    private static Sample ThrowWithEmptyHandler()
    {
        AppDomain.CurrentDomain.FirstChanceException += static (_, _) => { };
        return Clock.Loop(20_000, Throw);
    }

    private static Sample ThrowUnderContext(Entrant entrant)
    {
        using var library = entrant.Start(Text);
        using var request = library.Push("requestId", Work.RequestId);
        using var dog = library.Push("dogId", Work.DogId);
        return Clock.Loop(20_000, Throw);
    }

    private static void Throw(int count)
    {
        for (int i = 0; i < count; i++)
        {
            try
            {
                Fail();
            }
            catch (InvalidOperationException)
            {
                // The throw is the work.
            }
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Fail() => throw new InvalidOperationException("The bowl is empty");

    private static Sample Start(Entrant? entrant)
    {
        long start = Stopwatch.GetTimestamp();
        var builder = Host.CreateApplicationBuilder();
        builder.Logging.ClearProviders();
        entrant?.AddTo(builder, Text);
        using (var host = builder.Build())
        {
            host.Start();
            host.Services.GetRequiredService<ILogger<Kitchen>>().LogInformation("Fed {Dog}", Work.Dog);
        }

        var sample = new Sample { ["ms"] = Stopwatch.GetElapsedTime(start).TotalMilliseconds };
        if (entrant is not null)
        {
            Lines.Expect(Text.Path!, 1, Work.Dog);
        }

        return sample;
    }
}
