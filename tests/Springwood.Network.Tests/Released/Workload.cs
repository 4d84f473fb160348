using System.Diagnostics;

namespace Springwood.Network.Tests.Released;

/// <summary>The events in a release's fixtures. All of them is fixed, bar the ids of the span and of each event.</summary>
internal static class Workload
{
    public const string TraceId = "4bf92f3577b34da6a3ce929d0e0e4736";

    public static string[] Messages => ["Opened", "Fed Hugo 2.5 g", "Walked Bella é 🐕 for 30 minutes", "Could not feed Rex"];

    public static TimeProvider Time { get; } = new StoppedClock();

    public static void Run(ILoggerFactory loggers)
    {
        var thread = new Thread(() => Log(loggers.CreateLogger("Shelter.Dogs"))) { Name = "keeper" };
        thread.UnsafeStart();
        thread.Join();
    }

#line 100 "/shelter/Dogs.cs"
    private static void Log(ILogger log)
    {
        log.Debug("Opened");
        using var context = Mdc.Push(("requestId", "r-1"), ("dogId", 123), ("note", "\"quoted\" \\ ] \n next"));
        var (dog, grams) = ("Hugo", 2.5);
        log.Info($"Fed {dog} {grams} g");
        using var trace = new Activity("walk").SetParentId($"00-{TraceId}-00f067aa0ba902b7-01").Start();
        log.LogWarning(new EventId(7, "Walk"), "Walked {Dog} for {Minutes} minutes", "Bella é 🐕", 30);
        log.Error(new EmptyBowlException(), $"Could not feed {"Rex":@dog}");
    }
#line default

    private sealed class StoppedClock : TimeProvider
    {
        public override TimeZoneInfo LocalTimeZone => TimeZoneInfo.Utc;

        public override DateTimeOffset GetUtcNow() => new(2024, 3, 5, 7, 8, 9, 12, TimeSpan.Zero);
    }

    private sealed class EmptyBowlException() : Exception("The bowl is empty")
    {
        public override string StackTrace => "   at Shelter.Dogs.Feed() in /shelter/Dogs.cs:line 42";
    }
}
