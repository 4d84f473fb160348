using Springwood.Events;
using Springwood.Values;
using static Springwood.Logging.Configuration.TermType;

namespace Springwood.Logging.Configuration;

/// <summary>What an evaluator knows of an event, under logback's names.</summary>
internal static class EventVocabulary
{
    private static readonly (string Variable, string Getter, TermType Type, Func<LogEvent, object?> Read)[] Parts =
    [
        ("message", "getMessage", Text, e => e.Template),
        ("formattedMessage", "getFormattedMessage", Text, e => e.Message),
        ("logger", "getLoggerName", Text, e => e.LoggerName),
        ("threadName", "getThreadName", Text, e => e.ThreadName),
        ("level", "getLevel", Number, e => ValueOf(e.Level)),
        ("timeStamp", "getTimeStamp", Number, e => e.Timestamp.ToUnixTimeMilliseconds()),
        ("mdc", "getMDCPropertyMap", TermType.Mdc, e => e),
        ("throwable", "getThrowable", Throwable, e => e.Exception),
        ("throwableProxy", "getThrowableProxy", Throwable, e => e.Exception),

        // .NET has no markers. The name of the event id does their job.
        ("marker", "getMarker", Text, e => e.EventId.Name),
    ];

    public static IReadOnlyList<TermMember> Members { get; } =
    [
        .. Parts.SelectMany(part => (TermMember[])
        [
            new(null, part.Variable, null, part.Type, (e, _) => part.Read((LogEvent)e!)),
            new(Event, part.Variable, null, part.Type, (e, _) => part.Read((LogEvent)e!)),
            new(Event, part.Getter, [], part.Type, (e, _) => part.Read((LogEvent)e!)),
        ]),
        .. Enum.GetValues<LogLevel>().SelectMany(level => (TermMember[])
        [
            new(null, LevelNames.Of(level), null, Number, (_, _) => ValueOf(level)),
            new(Holder, LevelNames.Of(level), null, Number, (_, _) => ValueOf(level)),
            new(Holder, LevelNames.Of(level) + "_INT", null, Number, (_, _) => ValueOf(level)),
        ]),
        new(null, "event", null, Event, (e, _) => e),

        // Groovy's evaluator calls the event so, and reads its getters as fields.
        new(null, "e", null, Event, (e, _) => e),
        new(Event, "loggerName", null, Text, (e, _) => ((LogEvent)e!).LoggerName),
        new(null, "Level", null, Holder, (_, _) => Holder),
        new(Number, "toInt", [], Number, (n, _) => n),
        new(Number, "levelInt", null, Number, (n, _) => n),
        new(Number, "equals", [Number], TermType.Boolean, (n, a) => Equals(n, a[0])),
        new(Number, "isGreaterOrEqual", [Number], TermType.Boolean, (n, a) => a[0] is long other && (long)n! >= other),
        new(Number, "toString", [], Text, (n, _) => NameOf((long)n!)),
        new(Number, "levelStr", null, Text, (n, _) => NameOf((long)n!)),
        new(Event, "getMdc", [], TermType.Mdc, (e, _) => e),
        new(Text, "getSimpleName", [], Text, (s, _) => ((string)s!).Split('.', '+')[^1]),
        new(Throwable, "toString", [], Text, (x, _) => $"{x!.GetType().FullName}: {ObjectText.MessageOf((Exception)x)}"),
        new(Text, "getName", [], Text, (s, _) => s),
        new(TermType.Mdc, "get", [Text], Text, (e, a) => ((LogEvent)e!).GetContextText((string?)a[0] ?? "")),
        new(TermType.Mdc, "containsKey", [Text], TermType.Boolean, (e, a) =>
            ((LogEvent)e!).GetContextText((string?)a[0] ?? "") is not null),
        new(TermType.Mdc, "isEmpty", [], TermType.Boolean, (e, _) => ((LogEvent)e!).Context.Count == 0),
        new(Throwable, "getMessage", [], Text, (x, _) => ObjectText.MessageOf((Exception)x!)),
        new(Throwable, "getCause", [], Throwable, (x, _) => ((Exception)x!).InnerException),
        new(Throwable, "getClassName", [], Text, (x, _) => x!.GetType().FullName),
        new(Throwable, "getClass", [], Text, (x, _) => x!.GetType().FullName),
    ];

    /// <summary>
    /// Whether the value's class or a base has that name. The package does not count, so a Java name often finds its twin.
    /// </summary>
    public static bool IsInstance(object? value, string className)
    {
        var type = value?.GetType();
        while (type is not null && type.Name != className[(className.LastIndexOf('.') + 1)..])
        {
            type = type.BaseType;
        }

        return type is not null;
    }

    private static string NameOf(long number) =>
        Enum.GetValues<LogLevel>().Where(level => ValueOf(level) == number).Select(LevelNames.Of).FirstOrDefault()
        ?? FormattableString.Invariant($"{number}");

    private static long ValueOf(LogLevel level) => level == LogLevel.Trace ? 5_000 : (long)level * 10_000;
}
