namespace Springwood.Logging.Shipping;

/// <summary>
/// How an event becomes a record, on the caller's thread. A spool stores records, so each format is fixed. Each reads the setting
/// <c>maxEventSize</c>, past which the longest texts of an event are cut.
/// </summary>
public abstract class RecordFormat
{
    internal const int UsualLineSize = 4 * Megabyte;

    private const int Megabyte = 1024 * 1024;
    internal const int UsualEventSize = 2 * Megabyte;
    private const int LongestKind = 16;
    private const int LeastSize = 1024;

    private protected RecordFormat()
    {
    }

    /// <summary>Whether a line, or a message's body, is one JSON object.</summary>
    public bool IsJson { get; private protected init; }

    /// <summary>The setting <c>eventIdField</c>: the name under which a record's id is sent, or null for none.</summary>
    public string? IdField { get; private protected init; }

    /// <summary>Its name in a spool's files.</summary>
    internal abstract string Name { get; }

    internal virtual LogEncoder? Encoder => null;

    /// <summary>The output of the configured encoder, or with none logstash's JSON. A batch has them as its payloads.</summary>
    /// <param name="settings">The appender's.</param>
    /// <param name="defaultMaxEventSize">The bytes at which an event is cut, unless the settings say otherwise.</param>
    public static RecordFormat Lines(PluginSettings settings, int defaultMaxEventSize = UsualLineSize) =>
        ReadLines(settings, defaultMaxEventSize);

    /// <summary>
    /// The output of an encoder of yours, as it is. An event whose record is over the limit is dropped and reported.
    /// </summary>
    /// <param name="kind">
    /// Its name in a spool, in lower-case letters, digits and hyphens. Give another when the format changes.
    /// </param>
    /// <param name="encoder">Makes a record, on the caller's thread.</param>
    /// <param name="maxSize">The limit, in bytes.</param>
    public static RecordFormat Encoded(string kind, LogEncoder encoder, int maxSize = UsualLineSize)
    {
        ArgumentException.ThrowIfNullOrEmpty(kind);
        ArgumentNullException.ThrowIfNull(encoder);
        ArgumentOutOfRangeException.ThrowIfLessThan(maxSize, LeastSize);
        if (kind.Length > LongestKind || !kind.All(c => char.IsAsciiLetterLower(c) || char.IsAsciiDigit(c) || c == '-'))
        {
            throw new ArgumentException($"Use up to {LongestKind} lower-case letters, digits and hyphens.", nameof(kind));
        }

        return new LineFormat(encoder, idField: null, maxSize) { Kind = kind };
    }

    /// <summary>Each part of an event as a field, which <see cref="StoredEvent.ReadAll"/> gives back.</summary>
    public static RecordFormat Events(PluginSettings settings)
    {
        ArgumentNullException.ThrowIfNull(settings);
        return new EventFormat(ReadEventSize(settings, UsualEventSize), settings.Layouts.ContextProperties);
    }

    /// <summary>A line with a key and headers, for a broker, which <see cref="StoredMessage.ReadAll"/> gives back.</summary>
    /// <param name="settings">The appender's.</param>
    /// <param name="key">Makes the key, which is cut at 255 bytes.</param>
    /// <param name="headers">The headers besides <c>traceparent</c>.</param>
    /// <param name="defaultMaxEventSize">The bytes at which the body is cut, unless the settings say otherwise.</param>
    public static RecordFormat Messages(
        PluginSettings settings, LogLayout? key, MessageHeaders headers, int defaultMaxEventSize = UsualLineSize)
    {
        var body = ReadLines(settings, defaultMaxEventSize);
        return new MessageFormat(body, key, headers) { IsJson = body.IsJson, IdField = body.IdField };
    }

    internal static int ReadEventSize(PluginSettings settings, int usual, int most = 64 * Megabyte) =>
        (int)settings.Size("maxEventSize", usual, LeastSize, most);

    internal static string? ReadIdField(PluginSettings settings, string? usual = RecordId.Field) =>
        (settings.Text("eventIdField") ?? usual) is { Length: > 0 } name and not "[ignore]" ? name : null;

    internal abstract void Write(LogEvent logEvent, UInt128 id, LogBuffer output);

    private static LineFormat ReadLines(PluginSettings settings, int usualSize)
    {
        ArgumentNullException.ThrowIfNull(settings);
        return LineFormat.Read(settings, ReadEventSize(settings, usualSize));
    }
}
