using System.Runtime.CompilerServices;
using Springwood.CompilerServices;

namespace Springwood;

public static partial class LogCalls
{
    /// <summary>Logs at ERROR under a new <c>errorId</c>, and returns that id.</summary>
    [OverloadResolutionPriority(1), MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static string ErrorWithId(
        this ILogger logger,
        [InterpolatedStringHandlerArgument(nameof(logger))] LogMessage<ErrorLevel> message) =>
        Identify(message, default, null);

    /// <summary>Logs plain text at ERROR under a new <c>errorId</c>, and returns that id.</summary>
    public static string ErrorWithId(
        this ILogger logger, string? message, CallerGuard guard = default,
        [CallerMemberName] string member = "", [CallerFilePath] string file = "", [CallerLineNumber] int line = 0) =>
        Identify(logger, LogLevel.Error, default, null, message, member, file, line);

    /// <summary>Logs at ERROR with an exception under a new <c>errorId</c>, and returns that id.</summary>
    [OverloadResolutionPriority(1), MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static string ErrorWithId(
        this ILogger logger, Exception? exception,
        [InterpolatedStringHandlerArgument(nameof(logger))] LogMessage<ErrorLevel> message) =>
        Identify(message, default, exception);

    /// <summary>Logs plain text at ERROR with an exception under a new <c>errorId</c>, and returns that id.</summary>
    public static string ErrorWithId(
        this ILogger logger, Exception? exception, string? message, CallerGuard guard = default,
        [CallerMemberName] string member = "", [CallerFilePath] string file = "", [CallerLineNumber] int line = 0) =>
        Identify(logger, LogLevel.Error, default, exception, message, member, file, line);

    /// <summary>Logs at ERROR with an event id under a new <c>errorId</c>, and returns that id.</summary>
    [OverloadResolutionPriority(1), MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static string ErrorWithId(
        this ILogger logger, EventId eventId,
        [InterpolatedStringHandlerArgument(nameof(logger))] LogMessage<ErrorLevel> message) =>
        Identify(message, eventId, null);

    /// <summary>Logs plain text at ERROR with an event id under a new <c>errorId</c>, and returns that id.</summary>
    public static string ErrorWithId(
        this ILogger logger, EventId eventId, string? message, CallerGuard guard = default,
        [CallerMemberName] string member = "", [CallerFilePath] string file = "", [CallerLineNumber] int line = 0) =>
        Identify(logger, LogLevel.Error, eventId, null, message, member, file, line);

    /// <summary>Logs at ERROR with an event id and an exception under a new <c>errorId</c>, and returns that id.</summary>
    [OverloadResolutionPriority(1), MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static string ErrorWithId(
        this ILogger logger, EventId eventId, Exception? exception,
        [InterpolatedStringHandlerArgument(nameof(logger))] LogMessage<ErrorLevel> message) =>
        Identify(message, eventId, exception);

    /// <summary>
    /// Logs plain text at ERROR with an event id and an exception under a new <c>errorId</c>, and returns that id.
    /// </summary>
    public static string ErrorWithId(
        this ILogger logger, EventId eventId, Exception? exception, string? message, CallerGuard guard = default,
        [CallerMemberName] string member = "", [CallerFilePath] string file = "", [CallerLineNumber] int line = 0) =>
        Identify(logger, LogLevel.Error, eventId, exception, message, member, file, line);
}
