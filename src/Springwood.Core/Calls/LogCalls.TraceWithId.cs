using System.Runtime.CompilerServices;
using Springwood.CompilerServices;

namespace Springwood;

public static partial class LogCalls
{
    /// <summary>Logs at TRACE under a new <c>errorId</c>, and returns that id.</summary>
    [OverloadResolutionPriority(1), MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static string TraceWithId(
        this ILogger logger,
        [InterpolatedStringHandlerArgument(nameof(logger))] LogMessage<TraceLevel> message) =>
        Identify(message, default, null);

    /// <summary>Logs plain text at TRACE under a new <c>errorId</c>, and returns that id.</summary>
    public static string TraceWithId(
        this ILogger logger, string? message, CallerGuard guard = default,
        [CallerMemberName] string member = "", [CallerFilePath] string file = "", [CallerLineNumber] int line = 0) =>
        Identify(logger, LogLevel.Trace, default, null, message, member, file, line);

    /// <summary>Logs at TRACE with an exception under a new <c>errorId</c>, and returns that id.</summary>
    [OverloadResolutionPriority(1), MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static string TraceWithId(
        this ILogger logger, Exception? exception,
        [InterpolatedStringHandlerArgument(nameof(logger))] LogMessage<TraceLevel> message) =>
        Identify(message, default, exception);

    /// <summary>Logs plain text at TRACE with an exception under a new <c>errorId</c>, and returns that id.</summary>
    public static string TraceWithId(
        this ILogger logger, Exception? exception, string? message, CallerGuard guard = default,
        [CallerMemberName] string member = "", [CallerFilePath] string file = "", [CallerLineNumber] int line = 0) =>
        Identify(logger, LogLevel.Trace, default, exception, message, member, file, line);

    /// <summary>Logs at TRACE with an event id under a new <c>errorId</c>, and returns that id.</summary>
    [OverloadResolutionPriority(1), MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static string TraceWithId(
        this ILogger logger, EventId eventId,
        [InterpolatedStringHandlerArgument(nameof(logger))] LogMessage<TraceLevel> message) =>
        Identify(message, eventId, null);

    /// <summary>Logs plain text at TRACE with an event id under a new <c>errorId</c>, and returns that id.</summary>
    public static string TraceWithId(
        this ILogger logger, EventId eventId, string? message, CallerGuard guard = default,
        [CallerMemberName] string member = "", [CallerFilePath] string file = "", [CallerLineNumber] int line = 0) =>
        Identify(logger, LogLevel.Trace, eventId, null, message, member, file, line);

    /// <summary>Logs at TRACE with an event id and an exception under a new <c>errorId</c>, and returns that id.</summary>
    [OverloadResolutionPriority(1), MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static string TraceWithId(
        this ILogger logger, EventId eventId, Exception? exception,
        [InterpolatedStringHandlerArgument(nameof(logger))] LogMessage<TraceLevel> message) =>
        Identify(message, eventId, exception);

    /// <summary>
    /// Logs plain text at TRACE with an event id and an exception under a new <c>errorId</c>, and returns that id.
    /// </summary>
    public static string TraceWithId(
        this ILogger logger, EventId eventId, Exception? exception, string? message, CallerGuard guard = default,
        [CallerMemberName] string member = "", [CallerFilePath] string file = "", [CallerLineNumber] int line = 0) =>
        Identify(logger, LogLevel.Trace, eventId, exception, message, member, file, line);
}
