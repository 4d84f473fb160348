using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using Springwood.Context;
using Springwood.Routing;
using Springwood.Values;

namespace Springwood;

/// <summary>
/// The diagnostic context: values that every log line carries. It follows <c>await</c>, tasks and threads. A push belongs to its
/// flow, and an enrichment to its unit of work; on the same key, a push wins.
/// </summary>
public static partial class Mdc
{
    /// <summary>The whole context as it is now.</summary>
    public static LogContext Current => SecretRules.Lasting is null ? Flow.Context : Flow.Context.Under(Destinations.RulesOfFlow);

    /// <summary>Sets a key in this flow until the result is disposed. A null value is left out.</summary>
    public static MdcScope Push(string key, object? value)
    {
        ArgumentException.ThrowIfNullOrEmpty(key);
        if (value is null)
        {
            return default;
        }

        return ContextEntry.IsSmallScalar(value) ? Flow.Push(new PushFrame(Flow.Base, key, value)) : Push((key, value));
    }

    /// <inheritdoc cref="Push(string, object?)"/>
    public static MdcScope Push<T>(MdcKey<T> key, T? value) => Push(key.Name, value);

    /// <inheritdoc cref="Push(string, object?)"/>
    public static MdcScope Push<T>(MdcKey<T> key, T? value)
        where T : struct => Push(key.Name, value);

    /// <summary>Sets several keys in this flow until the result is disposed. A null value is left out.</summary>
    public static MdcScope Push(params ReadOnlySpan<(string Key, object? Value)> pairs)
    {
        var entries = new ContextEntry[pairs.Length];
        int count = 0;
        foreach (var (key, value) in pairs)
        {
            ArgumentException.ThrowIfNullOrEmpty(key, nameof(pairs));
            if (value is not null)
            {
                entries[count++] = ContextEntry.Of(key, value);
            }
        }

        if (count == 0)
        {
            return default;
        }

        return Flow.Push(new PairsFrame(Flow.Base, count == entries.Length ? entries : entries[..count]));
    }

    /// <summary>Opens a unit of work. It starts with the values of the unit around it, and never writes back.</summary>
    public static MdcUnit Begin() => new(isRoot: false);

    /// <summary>
    /// Opens a unit of work of its own, as a request is one, for a job or a message. It starts with the current values. Its
    /// static loggers write to the host of the given service scope, and its aspects get their services from that scope.
    /// </summary>
    public static MdcUnit Begin(IServiceProvider scope)
    {
        ArgumentNullException.ThrowIfNull(scope);
        var outer = Flow.Top?.Unit?.Live?.Root;
        var host = scope.GetService(typeof(LogDestination)) as LogDestination;
        var unit = new MdcUnit(isRoot: true) { Opener = outer }.WritingTo(host);
        unit.Features.Set(UnitServices.Of(scope));
        return unit;
    }

    /// <summary>
    /// Sets a key until the current unit ends, for its callers and other branches too. With no unit open, it lasts for the rest
    /// of the calling flow. A null value is left out.
    /// </summary>
    public static void Enrich(string key, object? value)
    {
        ArgumentException.ThrowIfNullOrEmpty(key);
        if (value is not null)
        {
            SetEnrichment(key, value);
        }
    }

    /// <inheritdoc cref="Enrich(string, object?)"/>
    public static void Enrich<T>(MdcKey<T> key, T? value) => Enrich(key.Name, value);

    /// <inheritdoc cref="Enrich(string, object?)"/>
    public static void Enrich<T>(MdcKey<T> key, T? value)
        where T : struct => Enrich(key.Name, value);

    /// <summary>Takes an enrichment back. A push of the key stays.</summary>
    public static void Remove(string key)
    {
        ArgumentException.ThrowIfNullOrEmpty(key);
        SetEnrichment(key, null);
    }

    /// <inheritdoc cref="Remove(string)"/>
    public static void Remove<T>(MdcKey<T> key) => Remove(key.Name);

    /// <summary>The value of a key, or null. <c>traceId</c> and <c>spanId</c> fall back to the current activity's.</summary>
    public static object? Get(string key) => Flow.Context.GetUnredacted(key) ?? ActivityIds.Find(Activity.Current, key);

    /// <summary>The value of a key, or the type's default if there is none of that type.</summary>
    public static T? Get<T>(MdcKey<T> key) => TryGet(key, out var value) ? value : default;

    /// <summary>Whether the key has a value of its type.</summary>
    public static bool TryGet<T>(MdcKey<T> key, [MaybeNullWhen(false)] out T value)
    {
        object? found = Get(key.Name);
        value = found is T typed ? typed : default;
        return found is T;
    }

    /// <summary>
    /// The <c>errorId</c> of an exception in the current unit of work, which is made at the first call. From then on, each event
    /// there that logs the exception carries it.
    /// </summary>
    public static string ErrorIdOf(Exception exception)
    {
        ArgumentNullException.ThrowIfNull(exception);
        return ErrorIds.For(exception);
    }

    /// <summary>
    /// The context that an event with this exception would have here: that of its throw over the current one, masked.
    /// </summary>
    public static LogContext ContextOf(Exception exception)
    {
        ArgumentNullException.ThrowIfNull(exception);
        return ExceptionContext.ForEvent(exception, Flow.Context).Under(Destinations.RulesOfFlow);
    }

    /// <summary>Opens an outermost unit, whose static loggers write to the given host.</summary>
    internal static MdcUnit BeginRoot(LogDestination? host) => new MdcUnit(isRoot: true).WritingTo(host);

    private static void SetEnrichment(string key, object? value)
    {
        var top = Flow.Top;
        if (top?.Unit?.TryEnrich(key, value, top) != true)
        {
            Flow.Enrich(key, value);
        }
    }
}
