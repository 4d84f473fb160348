namespace Springwood.Logging.Layouts;

/// <summary>Writes each event as one JSON object. It is made of the pattern layout's converters.</summary>
internal sealed class JsonLineLayout(JsonObjectBuilder fields, string lineEnd) : LogLayout
{
    private readonly SequenceConverter _line = new(fields.Build(), new LiteralConverter(lineEnd));

    /// <summary>GELF has a framing of its own on each protocol, and a rule for the name of the id's field.</summary>
    public bool IsGelf { get; init; }

    /// <summary>The names that it writes itself. Any other is a context key or an argument.</summary>
    public IReadOnlySet<string> FixedNames { get; } = fields.Names;

    public override void Format(LogEvent logEvent, LogBuffer output)
    {
        // JSON has its own escapes, and a reader is to get back the very text that was logged.
        var escapes = logEvent.EscapesText;
        logEvent.EscapesText = false;
        try
        {
            _line.Format(logEvent, output);
        }
        finally
        {
            logEvent.EscapesText = escapes;
        }
    }
}
