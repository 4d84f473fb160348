using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Springwood.Context;
using Springwood.Values;

namespace Springwood.Routing;

/// <summary>Gets buffered events written however the process ends, short of being killed.</summary>
internal static class ProcessEnd
{
    private const string LoggerName = "Springwood.UnhandledException";

    // A host answers a signal with a shutdown that may be cut short at any moment, so buffers stay off for as long as one takes.
    private const int SignalSeconds = 60;

    // The registrations end when they are collected.
    private static readonly List<PosixSignalRegistration> Signals = [];
    private static int s_isWatching;
    private static long s_nearUntil;

    /// <summary>Whether the process may end without another warning. Appenders then write each event through.</summary>
    public static bool IsNear => Volatile.Read(ref s_nearUntil) != 0 && StillNear();

    public static void Watch()
    {
        if (s_isWatching != 0 || Interlocked.Exchange(ref s_isWatching, 1) != 0)
        {
            return;
        }

        AppDomain.CurrentDomain.ProcessExit += static (_, _) => FlushAll(isCertain: true);
        AppDomain.CurrentDomain.UnhandledException += static (_, e) => OnUnhandled(e.ExceptionObject as Exception);

        // The runtime raises no ProcessExit for a signal. Ours cancels nothing, so the signal still does what it would.
        foreach (var signal in (PosixSignal[])[PosixSignal.SIGTERM, PosixSignal.SIGINT, PosixSignal.SIGQUIT, PosixSignal.SIGHUP])
        {
            try
            {
                Signals.Add(PosixSignalRegistration.Create(signal, static _ => FlushAll(isCertain: false)));
            }
            catch (Exception exception) when (exception is PlatformNotSupportedException or IOException)
            {
                // A platform without this signal cannot be ended by it.
            }
        }
    }

    private static bool StillNear()
    {
        long until = Volatile.Read(ref s_nearUntil);
        return TimeProvider.System.GetTimestamp() < until || Interlocked.CompareExchange(ref s_nearUntil, 0, until) != until;
    }

    private static void OnUnhandled(Exception? exception)
    {
        const string Text = "The process is ending with an unhandled exception";
        Volatile.Write(ref s_nearUntil, long.MaxValue);
        if (Destinations.Live.Length > 0)
        {
            LogCritical(exception, Text);
        }
        else if (exception is not null)
        {
            // On its way out of Main the exception has disposed the host. The runtime prints it to standard error in any case.
            var context = ExceptionContext.ForEvent(exception, Flow.Context).Under(SecretRules.Lasting);
            Destinations.LastClosed?.TryWriteAfterClose(new LogEvent(
                DateTimeOffset.UtcNow, LogLevel.Critical, LoggerName, Text, context, exception, LoggingThread.Current.Name));
        }

        FlushAll(isCertain: true);
    }

    private static void LogCritical(
        Exception? exception, string text,
        [CallerMemberName] string member = "", [CallerFilePath] string file = "", [CallerLineNumber] int line = 0) =>
        Dispatch.Text(StaticLogger.Named(LoggerName), LogLevel.Critical, default, exception, text, member, file, line);

    private static void FlushAll(bool isCertain)
    {
        var time = TimeProvider.System;
        long until = isCertain ? long.MaxValue : time.GetTimestamp() + (SignalSeconds * time.TimestampFrequency);
        Volatile.Write(ref s_nearUntil, Math.Max(until, Volatile.Read(ref s_nearUntil)));
        LoggingThread.AwaitDeliveries(TimeSpan.FromSeconds(1));
        foreach (var destination in (LogDestination[])[.. Destinations.Live, HeldEvents.Instance])
        {
            try
            {
                if (isCertain)
                {
                    destination.FlushForExit();
                }
                else
                {
                    destination.Flush();
                }
            }
            catch (Exception exception)
            {
                StatusChannel.Process.ReportFault("Events could not be flushed as the process ends.", exception);
            }
        }
    }
}
