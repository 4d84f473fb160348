using System.Diagnostics;
using Springwood.Aspects;

namespace Springwood;

/// <summary>Logs a method's entry with its arguments, and its exit with the result and duration, or its failure.</summary>
[AspectOrder(-400)]
[AttributeUsage(Targets)]
[StackTraceHidden]
public sealed class LoggedAttribute : AspectAttribute
{
    /// <summary>Logs under the name of the object's class.</summary>
    public LoggedAttribute()
    {
    }

    /// <summary>Logs under another logger's name.</summary>
    public LoggedAttribute(string logger) => Logger = logger;

    /// <summary>The logger's name. By default it is that of the object's class.</summary>
    public string? Logger { get; init; }

    /// <summary>The level of entry and exit. Information by default.</summary>
    public LogLevel Level { get; init; } = LogLevel.Information;

    /// <summary>
    /// The level of a failure, which is logged also where <see cref="Level"/> is disabled. Error by default. A call that
    /// <c>[Validated]</c> or <c>[Authorized]</c> refuses, or that throws an expected exception, is at most a warning.
    /// </summary>
    public LogLevel FailureLevel { get; init; } = LogLevel.Error;

    /// <summary>Whether the entry shows the arguments. On by default.</summary>
    public bool Arguments { get; init; } = true;

    /// <summary>Whether the exit shows the result. On by default.</summary>
    public bool Result { get; init; } = true;

    /// <summary>
    /// Whether arguments, members and keys with the usual names of credentials, such as <c>password</c> and <c>accessToken</c>,
    /// are masked. On by default.
    /// </summary>
    public bool MaskCredentials { get; init; } = true;

    /// <summary>The length past which a value's text is cut. 200 by default.</summary>
    public int MaxLength { get; init; } = 200;

    internal ILogger? NamedLogger => string.IsNullOrWhiteSpace(Logger) ? null : field ??= Loggers.Get(Logger);

    /// <summary>Advises a synchronous method.</summary>
    public T Invoke<TCall, T>(TCall call)
        where TCall : struct, ICall<T>, allows ref struct
    {
        var lines = CallLines.Enter(this, ref call);
        try
        {
            return lines.Exit(call.Proceed());
        }
        catch (Exception exception)
        {
            lines.Fail(exception);
            throw;
        }
    }

    /// <summary>Advises a task or an enumeration.</summary>
    public ValueTask<T> InvokeAsync<TCall, T>(TCall call)
        where TCall : struct, IAsyncCall<T>
    {
        var lines = CallLines.Enter(this, ref call);
        try
        {
            var pending = call.ProceedAsync();
            return lines.ShowsExit || (!pending.IsCompletedSuccessfully && lines.ShowsFailure)
                ? WatchAsync(pending, lines)
                : pending;
        }
        catch (Exception exception)
        {
            lines.Fail(exception);
            throw;
        }
    }

    private static async ValueTask<T> WatchAsync<T>(ValueTask<T> pending, CallLines lines)
    {
        try
        {
            return lines.Exit(await pending.ConfigureAwait(false));
        }
        catch (Exception exception)
        {
            lines.Fail(exception);
            throw;
        }
    }
}
