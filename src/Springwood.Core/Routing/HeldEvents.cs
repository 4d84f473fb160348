using System.Globalization;
using Springwood.Events;
using Springwood.Values;

namespace Springwood.Routing;

/// <summary>Holds the events of static loggers while the process has no destination.</summary>
internal sealed class HeldEvents : LogDestination
{
    private const int MostPerBand = 1_000;

    private readonly HoldingQueue _queue = new(MostPerBand);
    private long _dropped;

    private HeldEvents() => Secrets.Close();

    public static HeldEvents Instance { get; } = new();

    /// <summary>
    /// Replays what is held, and publishes the destination once nothing is left, so that no later event overtakes.
    /// </summary>
    public void HandOver(LogDestination destination, Action publish)
    {
        _queue.Drain(logEvent => Replay(destination, logEvent), publish);
        ReportDropped();
    }

    /// <summary>Writes what is held to standard error, since no destination will come.</summary>
    public override void Flush()
    {
        _queue.Drain(static logEvent => WriteWithoutHost(logEvent));
        ReportDropped();
    }

    /// <summary>An event as text, for where there is no layout.</summary>
    public static string Describe(LogEvent logEvent)
    {
        var line = new LogBuffer();
        line.Append(logEvent.Timestamp.ToLocalTime().ToString("yyyy-MM-ddTHH:mm:ss.fffzzz ", CultureInfo.InvariantCulture));
        logEvent.WriteText(line, $"{LevelNames.Of(logEvent.Level),5} {logEvent.LoggerName} : ");
        logEvent.WriteMessage(line);
        logEvent.WriteText(line, logEvent.Context.Count == 0 ? "" : $" {{{logEvent.Context}}}");
        foreach (string part in logEvent.Exception is null ? [] : TextOf(logEvent.Exception).Split('\n'))
        {
            line.Append("\n\t"u8);
            logEvent.WriteText(line, part.TrimEnd('\r'));
        }

        return line.ToString();
    }

    protected override EventLogger NewLogger(string name) => new HoldingLogger(name, this);

    private static string TextOf(Exception exception) => ObjectText.Of(exception, SecretRules.Lasting);

    private static void WriteWithoutHost(LogEvent logEvent)
    {
        try
        {
            // The rules of a host that was never built are unknown, so the usual ones stand in for them.
            logEvent.RedactAgain(SecretRules.AndCredentials(SecretRules.Lasting));
            StandardError.WriteLine(Describe(logEvent));
        }
        catch (Exception exception)
        {
            StatusChannel.Process.ReportFault($"An event of \"{logEvent.LoggerName}\" could not be logged.", exception);
        }
    }

    private static void Replay(LogDestination destination, LogEvent logEvent)
    {
        try
        {
            var logger = destination.GetLogger(logEvent.LoggerName);
            if (logger.IsEnabled(logEvent.Level))
            {
                logEvent.RedactAgain(logger.Rules);
                logEvent.ForgetOrigins();
                logger.Write(logEvent, LoggingThread.Current);
            }
        }
        catch (Exception exception)
        {
            StatusChannel.Process.ReportFault($"An early event of \"{logEvent.LoggerName}\" could not be logged.", exception);
        }
    }

    private void Hold(LogEvent logEvent)
    {
        ProcessEnd.Watch();
        logEvent.UtcTicks = logEvent.UtcTicks == 0 ? DateTime.UtcNow.Ticks : logEvent.UtcTicks;
        LogDestination? newest = null;
        var holding = _queue.HoldIf(logEvent, () => (newest = Destinations.Live.LastOrDefault()) is null);
        if (newest is not null)
        {
            Replay(newest, logEvent.Clone());
            return;
        }

        if (holding == Holding.Dropped)
        {
            Interlocked.Increment(ref _dropped);
        }

        if (ProcessEnd.IsNear)
        {
            Flush();
        }
    }

    private void ReportDropped()
    {
        if (Interlocked.Exchange(ref _dropped, 0) is > 0 and long dropped)
        {
            StatusChannel.Process.Report(new StatusMessage(
                StatusLevel.Warning,
                $"{dropped} events were dropped while nothing was set up to write them. "
                + "Call AddSpringwood(), LogEngine.Load() or Loggers.Use() earlier."));
        }
    }

    private sealed class HoldingLogger(string name, HeldEvents held) : EventLogger(name)
    {
        public override bool HoldsEvents => true;

        public override bool IsEnabled(LogLevel logLevel) => logLevel < LogLevel.None;

        public override void Write(LogEvent logEvent, LoggingThread thread) => held.Hold(logEvent);
    }
}
