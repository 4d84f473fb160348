using System.Diagnostics;
using System.Globalization;
using Springwood.Context;
using Springwood.Routing;
using Springwood.Values;

namespace Springwood.Diagnostics;

/// <summary>
/// Something that a unit of work waits for. A timeline shows it as a bar, and the recorder writes it if the unit fails or is
/// slow. SQL commands, HTTP calls and <c>[Timed]</c> methods are noted without your help.
/// </summary>
public sealed class Wait
{
    internal const string LoggerName = "Springwood.Waits";
    internal const int LongestDescription = 500;

    private static readonly AsyncLocal<Func<bool>?> Exemption = new();
    private static int s_sinks;

    private readonly string _kind;
    private readonly MdcUnit _unit;
    private readonly LogContext _context = Flow.Context;
    private readonly Activity? _activity;
    private readonly long _start = Stopwatch.GetTimestamp();
    private IWaitSink? _sink;

    private Wait(string kind, MdcUnit unit, IWaitSink sink, Activity? activity)
    {
        _kind = kind;
        _unit = unit;
        _sink = sink;
        _activity = activity;
    }

    /// <summary>Whether a wait that began here would be noted.</summary>
    internal static bool IsWanted => FindSink(out _) is not null;

    internal bool HasEnded => _sink is null;

    /// <summary>Begins a wait of the current unit of work. Null if there is none, or nothing keeps its waits.</summary>
    /// <param name="kind">One word, such as <c>Redis</c>.</param>
    public static Wait? Begin(string kind)
    {
        ArgumentException.ThrowIfNullOrEmpty(kind);
        foreach (char letter in kind)
        {
            if (!char.IsAsciiLetterOrDigit(letter))
            {
                throw new ArgumentException(
                    $"The kind of a wait is one word of letters and digits, not \"{kind}\".", nameof(kind));
            }
        }

        return FindSink(out var unit) is { } sink ? new Wait(kind, unit!, sink, Activity.Current) : null;
    }

    /// <summary>Ends the wait and notes it. Only the first call counts.</summary>
    /// <param name="description">What was waited for. It is logged, so leave values out. A long one is cut.</param>
    /// <param name="hasFailed">Whether it has failed.</param>
    public void End(string description, bool hasFailed = false)
    {
        ArgumentNullException.ThrowIfNull(description);
        double elapsed = Stopwatch.GetElapsedTime(_start).TotalMilliseconds;
        if (Interlocked.Exchange(ref _sink, null) is not { } sink || _unit.Live is not { } unit)
        {
            return;
        }

        try
        {
            string outcome = hasFailed ? ", which failed" : "";
            string message = string.Create(
                CultureInfo.InvariantCulture, $"Waited {elapsed:0.0} ms for {_kind}{outcome}: {Clean(description)}");
            var wait = new LogEvent(default, LogLevel.Debug, LoggerName, message, _context, null, LoggingThread.Current.Name);
            wait.Activity = _activity;
            sink.Add(unit, wait);
        }
        catch (Exception failure)
        {
            StatusChannel.Process.ReportFault("A wait could not be noted.", failure);
        }
    }

    /// <summary>Begins a wait that belongs to a given span, and not to the current one.</summary>
    internal static Wait? Begin(string kind, Activity? activity) =>
        FindSink(out var unit) is { } sink ? new Wait(kind, unit!, sink, activity) : null;

    /// <summary>Tells of a sink that has opened or closed. With none, to begin a wait reads one field.</summary>
    internal static void CountSinks(int change) => Interlocked.Add(ref s_sinks, change);

    /// <summary>From now on this flow makes no waits while the condition holds.</summary>
    internal static void LeaveOutWhile(Func<bool> condition) => Exemption.Value = condition;

    private static IWaitSink? FindSink(out MdcUnit? unit)
    {
        unit = s_sinks == 0 ? null : Flow.Top?.Unit?.Live;
        return unit is not null && Destinations.HostOfFlow?.WaitSink is { TakesFlow: true } sink
            && Exemption.Value?.Invoke() != true
            ? sink
            : null;
    }

    private static string Clean(string description)
    {
        string text = (SecretRules.Current is { } rules ? InlineSecrets.Mask(rules, description) : null) ?? description;
        if (text.Length > LongestDescription)
        {
            int length = char.IsHighSurrogate(text[LongestDescription - 1]) ? LongestDescription - 1 : LongestDescription;
            text = string.Concat(text.AsSpan(0, length), "…");
        }

        return text.ReplaceLineEndings(" ");
    }
}
