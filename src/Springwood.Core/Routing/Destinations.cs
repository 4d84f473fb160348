using Springwood.Context;
using Springwood.Values;

namespace Springwood.Routing;

/// <summary>The live destinations of the process, and the rule by which a static logger picks one.</summary>
internal static class Destinations
{
    private static readonly Lock Gate = new();
    private static readonly AsyncLocal<LogDestination?> Capture = new();
    private static volatile LogDestination[] s_live = [];
    private static volatile int s_captures;

    /// <summary>Oldest first.</summary>
    public static LogDestination[] Live => s_live;

    /// <summary>The destination that closed last, which a fatal exception should still reach.</summary>
    public static LogDestination? LastClosed { get; private set; }

    public static bool HasCaptures => s_captures > 0;

    public static LogDestination Current
    {
        get
        {
            if (HasCaptures && Capture.Value is { IsLive: true } capture)
            {
                return capture;
            }

            return HostOfFlow ?? HeldEvents.Instance;
        }
    }

    /// <summary>The host of the flow's unit, else the newest. A test's capture does not count.</summary>
    public static LogDestination? HostOfFlow
    {
        get
        {
            if (Flow.Top?.Unit?.Host is { IsLive: true } host)
            {
                return host;
            }

            return s_live is [.., var newest] ? newest : null;
        }
    }

    /// <summary>The rules of the destination of this flow's static loggers, for a value that is not part of a log call.</summary>
    public static SecretRules? RulesOfFlow => Current is HeldEvents ? SecretRules.Current : Current.Secrets.Rules;

    public static void Add(LogDestination destination)
    {
        ProcessEnd.Watch();
        HeldEvents.Instance.HandOver(destination, publish: () =>
        {
            lock (Gate)
            {
                destination.IsLive = true;
                s_live = [.. s_live, destination];
            }
        });
        Changed();
    }

    public static void Remove(LogDestination destination)
    {
        destination.Secrets.Close();
        lock (Gate)
        {
            if (!destination.IsLive)
            {
                return;
            }

            destination.IsLive = false;
            LastClosed = destination;
            s_live = Array.FindAll(s_live, live => live != destination);
        }

        Changed();
    }

    /// <summary>Sends the static loggers of this flow to a capture, and returns the capture that they went to before.</summary>
    public static LogDestination? BeginCapture(LogDestination capture)
    {
        var outer = Capture.Value;
        capture.IsLive = true;
        Capture.Value = capture;
        CountCaptures(1);
        return outer;
    }

    public static void EndCapture(LogDestination capture, LogDestination? outer)
    {
        capture.IsLive = false;
        if (Capture.Value == capture)
        {
            Capture.Value = outer;
        }

        CountCaptures(-1);
    }

    /// <summary>Makes static loggers forget what they know, after a change of destinations or of levels.</summary>
    public static void Changed() => StaticLogger.ForgetAll();

    private static void CountCaptures(int change)
    {
        lock (Gate)
        {
            s_captures += change;
            if (s_captures == Math.Max(change, 0))
            {
                Changed();
            }
        }
    }
}
