using Springwood.Values;

namespace Springwood.Logging.Layouts;

/// <summary>Converters that each write one JSON value.</summary>
internal static class JsonValues
{
    private static readonly LiteralConverter Quote = new("\"");

    public static PatternConverter Message => new SequenceConverter(Quote, new EscapedMessage(), Quote);

    public static PatternConverter Template => Text(e => e.Template);

    public static PatternConverter Thread => Text(e => e.ThreadName);

    public static PatternConverter Level => String(new LevelConverter());

    /// <summary>Logback's numbers, and Log4j's for FATAL.</summary>
    public static PatternConverter LevelValue =>
        new LevelConverter(level => level == LogLevel.Trace ? "5000" : FormattableString.Invariant($"{(int)level * 10_000}"));

    public static PatternConverter EpochMilliseconds => NumberConverter.MillisecondsSince(DateTimeOffset.UnixEpoch);

    public static PatternConverter CallerMember => Text(e => e.CallerMember);

    public static PatternConverter CallerFile => When(e => e.CallerFile is not null, String(new FileConverter()));

    public static PatternConverter CallerLine => new NumberConverter(e => e.CallerLine > 0 ? e.CallerLine : null, missing: "");

    public static PatternConverter TraceId => Text(e => e.TraceId);

    public static PatternConverter SpanId => Text(e => e.SpanId);

    public static PatternConverter EventNumber => new NumberConverter(e => e.EventId.Id == 0 ? null : e.EventId.Id, missing: "");

    public static PatternConverter EventName => Text(e => e.EventId.Name);

    /// <summary>The name of the event's id does a marker's job.</summary>
    public static PatternConverter Markers => When(e => e.EventId.Name is not null, Array([EventName]));

    /// <summary>ISO 8601 in UTC, with seven digits for the second's fraction.</summary>
    public static PatternConverter ExactTime => new SequenceConverter(
        Quote, WrittenBy((e, to) => to.AppendFormatted(new DateTime(e.UtcTicks, DateTimeKind.Utc), "O")), Quote);

    public static PatternConverter Logger(int length = -1) => String(new LoggerConverter(length));

    public static PatternConverter Text(Func<LogEvent, string?> read) =>
        new SequenceConverter(Quote, new EscapedText(read), Quote);

    public static PatternConverter Constant(string? text) => String(new LiteralConverter(text ?? ""));

    public static PatternConverter Constant(long number) => new LiteralConverter(FormattableString.Invariant($"{number}"));

    public static PatternConverter String(PatternConverter text) => new SequenceConverter(Quote, new Escaped(text), Quote);

    /// <summary>A date whose format has nothing to escape is not scanned for it.</summary>
    public static PatternConverter Date(DateFormat format) =>
        format.Fields.Any(field => field.Text.Any(c => c is '"' or '\\' or < ' ' or > '~'))
            ? String(new DateConverter(format))
            : new SequenceConverter(Quote, new DateConverter(format), Quote);

    public static PatternConverter Array(IEnumerable<PatternConverter> items) => new SequenceConverter(
    [
        new LiteralConverter("["),
        .. items.Select(item => new SequenceConverter(item, new LiteralConverter(","))),
        new JsonObjectBuilder.Closing((byte)']'),
    ]);

    /// <summary>A string read from the event's exception, and nothing when there is none.</summary>
    public static PatternConverter OfException(Func<ExceptionNode, string> read) =>
        WithException(Text(e => read(ExceptionNode.Read(e.Exception!))));

    public static PatternConverter WithException(PatternConverter value) => When(e => e.Exception is not null, value);

    public static PatternConverter When(Func<LogEvent, bool> test, PatternConverter value) => new Conditional(test, value);

    public static PatternConverter WrittenBy(Action<LogEvent, LogBuffer> write) => new Delegated(write);

    private sealed class Escaped(PatternConverter text) : PatternConverter
    {
        internal override ConverterInput Input => text.Input;

        public override void Format(LogEvent logEvent, LogBuffer output)
        {
            var start = output.Length;
            text.Format(logEvent, output);
            output.EscapeJson(start);
        }
    }

    // These two mostly know that there is nothing to escape. A scan of bytes that were only just written is slow.
    private sealed class EscapedMessage : PatternConverter
    {
        public override void Format(LogEvent logEvent, LogBuffer output)
        {
            int start = output.Length;
            if (!logEvent.WriteMessage(output, logEvent.EscapesText))
            {
                output.EscapeJson(start);
            }
        }
    }

    private sealed class EscapedText(Func<LogEvent, string?> read) : PatternConverter
    {
        public override void Format(LogEvent logEvent, LogBuffer output)
        {
            string? text = read(logEvent);
            if (!output.TryAppendPlain(text))
            {
                int start = output.Length;
                logEvent.WriteText(output, text);
                output.EscapeJson(start);
            }
        }
    }

    internal sealed class Conditional(Func<LogEvent, bool> test, PatternConverter value) : PatternConverter
    {
        public Func<LogEvent, bool> Test => test;

        public PatternConverter Value => value;

        public override void Format(LogEvent logEvent, LogBuffer output)
        {
            if (test(logEvent))
            {
                value.Format(logEvent, output);
            }
        }
    }

    private sealed class Delegated(Action<LogEvent, LogBuffer> write) : PatternConverter
    {
        public override void Format(LogEvent logEvent, LogBuffer output) => write(logEvent, output);
    }
}
