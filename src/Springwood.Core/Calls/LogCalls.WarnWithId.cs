using System.Runtime.CompilerServices;
using Springwood.CompilerServices;

namespace Springwood;

public static partial class LogCalls
{
    /// <summary>Logs at WARN under a new <c>errorId</c>, and returns that id.</summary>
    [OverloadResolutionPriority(1), MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static string WarnWithId(
        this ILogger logger,
        [InterpolatedStringHandlerArgument(nameof(logger))] LogMessage<WarnLevel> message) =>
        Identify(message, default, null);

    /// <summary>Logs plain text at WARN under a new <c>errorId</c>, and returns that id.</summary>
    public static string WarnWithId(
        this ILogger logger, string? message, CallerGuard guard = default,
        [CallerMemberName] string member = "", [CallerFilePath] string file = "", [CallerLineNumber] int line = 0) =>
        Identify(logger, LogLevel.Warning, default, null, message, member, file, line);

    /// <summary>Logs at WARN with an exception under a new <c>errorId</c>, and returns that id.</summary>
    [OverloadResolutionPriority(1), MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static string WarnWithId(
        this ILogger logger, Exception? exception,
        [InterpolatedStringHandlerArgument(nameof(logger))] LogMessage<WarnLevel> message) =>
        Identify(message, default, exception);

    /// <summary>Logs plain text at WARN with an exception under a new <c>errorId</c>, and returns that id.</summary>
    public static string WarnWithId(
        this ILogger logger, Exception? exception, string? message, CallerGuard guard = default,
        [CallerMemberName] string member = "", [CallerFilePath] string file = "", [CallerLineNumber] int line = 0) =>
        Identify(logger, LogLevel.Warning, default, exception, message, member, file, line);

    /// <summary>Logs at WARN with an event id under a new <c>errorId</c>, and returns that id.</summary>
    [OverloadResolutionPriority(1), MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static string WarnWithId(
        this ILogger logger, EventId eventId,
        [InterpolatedStringHandlerArgument(nameof(logger))] LogMessage<WarnLevel> message) =>
        Identify(message, eventId, null);

    /// <summary>Logs plain text at WARN with an event id under a new <c>errorId</c>, and returns that id.</summary>
    public static string WarnWithId(
        this ILogger logger, EventId eventId, string? message, CallerGuard guard = default,
        [CallerMemberName] string member = "", [CallerFilePath] string file = "", [CallerLineNumber] int line = 0) =>
        Identify(logger, LogLevel.Warning, eventId, null, message, member, file, line);

    /// <summary>Logs at WARN with an event id and an exception under a new <c>errorId</c>, and returns that id.</summary>
    [OverloadResolutionPriority(1), MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static string WarnWithId(
        this ILogger logger, EventId eventId, Exception? exception,
        [InterpolatedStringHandlerArgument(nameof(logger))] LogMessage<WarnLevel> message) =>
        Identify(message, eventId, exception);

    /// <summary>
    /// Logs plain text at WARN with an event id and an exception under a new <c>errorId</c>, and returns that id.
    /// </summary>
    public static string WarnWithId(
        this ILogger logger, EventId eventId, Exception? exception, string? message, CallerGuard guard = default,
        [CallerMemberName] string member = "", [CallerFilePath] string file = "", [CallerLineNumber] int line = 0) =>
        Identify(logger, LogLevel.Warning, eventId, exception, message, member, file, line);
}
