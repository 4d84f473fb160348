using System.Reflection;
using Springwood.Values;

namespace Springwood.Logging.Shipping;

/// <summary>What stands before a syslog message's text: RFC 5424's header and structured data, or RFC 3164's header.</summary>
internal sealed class SyslogHeader
{
    private const int LongestValue = 1024;
    private const string Omission = " " + "cut=\"" + Cutting.Marker + "\"";

    private readonly SyslogFacility _facility;
    private readonly TimeZoneInfo? _oldFormatZone;
    private readonly string _origin;
    private readonly string _dataId;
    private readonly string? _idField;

    public SyslogHeader(PluginSettings settings)
    {
        _facility = settings.Choice("facility", SyslogFacility.User);
        _oldFormatZone = settings.Choice("format", Standard.Rfc5424) == Standard.Rfc3164 ? settings.Layouts.Zone : null;
        string host = Token(settings.Text("hostName") ?? Environment.MachineName, 64);
        string application = Token(
            settings.Text("appName") ?? settings.Layouts.ApplicationName ?? Assembly.GetEntryAssembly()?.GetName().Name, 48);
        _origin = _oldFormatZone is null ? $" {host} {application} {Environment.ProcessId} "
            : settings.Has("appName") ? $" {host} {application}[{Environment.ProcessId}]: "
            : $" {host} ";

        // 32473 is the enterprise number that RFC 5612 sets aside for examples.
        _dataId = Token(settings.Text("structuredDataId") ?? "mdc@32473", 32);
        _idField = RecordFormat.ReadIdField(settings) is { } name ? Token(name, 32) : null;
    }

    private enum Standard
    {
        Rfc5424,
        Rfc3164,
    }

    /// <param name="logEvent">The event.</param>
    /// <param name="id">Its id.</param>
    /// <param name="line">The line of its exception, from 1, or 0 for the event itself.</param>
    /// <param name="output">Where to write.</param>
    /// <param name="limit">The size of a message, of which the context leaves half to the text.</param>
    public void Write(LogEvent logEvent, UInt128 id, int line, LogBuffer output, int limit)
    {
        int end = output.Length + (limit / 2);
        SyslogPriority.Write(_facility, logEvent.Level, output);
        if (_oldFormatZone is not null)
        {
            output.Append(SyslogPriority.OldTime(logEvent, _oldFormatZone));
            output.Append(_origin);
            return;
        }

        output.Append("1 "u8);
        output.AppendFormatted(logEvent.Timestamp, "yyyy-MM-dd'T'HH:mm:ss.ffffff'Z'");
        output.Append(_origin);
        output.Append(Token(logEvent.EventId.Name, 32));
        output.Append(" ["u8);
        output.Append(_dataId);
        if (_idField is not null)
        {
            string text = RecordId.ToText(id);
            TryAdd(_idField, line == 0 ? text : $"{text}.{line}", output, int.MaxValue);
        }

        if (!TryAddContext(logEvent, output, end))
        {
            output.Append(Omission);
        }

        output.Append("] "u8);
    }

    /// <summary>A name with only the characters that a header field or a parameter's name may have.</summary>
    private static string Token(string? text, int longest)
    {
        static bool IsAllowed(char c) => c is > ' ' and <= '~' and not ('=' or ']' or '"');

        return string.IsNullOrEmpty(text) ? "-"
            : text.Length <= longest && text.All(IsAllowed) ? text
            : string.Concat(text.Take(longest).Select(c => IsAllowed(c) ? c : '_'));
    }

    private static bool TryAdd(string name, string value, LogBuffer output, int end)
    {
        int start = output.Length;
        output.Append((byte)' ');
        output.Append(name);
        output.Append("=\""u8);
        output.Append(Escaping.Escape(Cutting.ToLength(value, LongestValue))
            .Replace(@"\", @"\\").Replace("\"", "\\\"").Replace("]", @"\]"));
        output.Append((byte)'"');
        bool fits = output.Length <= end;
        output.Truncate(fits ? output.Length : start);
        return fits;
    }

    private bool TryAddContext(LogEvent logEvent, LogBuffer output, int end)
    {
        bool isWhole = true;
        if (logEvent.TraceId is { } trace && logEvent.Context.IndexOf("traceId") < 0)
        {
            isWhole = TryAdd("traceId", trace, output, end) && TryAdd("spanId", logEvent.SpanId ?? "", output, end);
        }

        var context = logEvent.Context;
        for (int i = 0; i < context.Count; i++)
        {
            string name = Token(context.Entries[i].Key, 32);
            isWhole &= TryAdd(name == _idField ? Token("mdc_" + name, 32) : name, context.TextAt(i), output, end);
        }

        return isWhole;
    }
}
