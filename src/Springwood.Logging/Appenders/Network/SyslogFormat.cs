using System.Globalization;
using System.Text;
using Springwood.Values;

namespace Springwood.Logging.Shipping;

/// <summary>
/// A record of syslog messages, each behind its length as in RFC 6587: one for the event, and as in logback one for each line of
/// its exception.
/// </summary>
internal sealed class SyslogFormat : RecordFormat
{
    private const int MostExceptionLines = 500;

    private readonly SyslogHeader _header;
    private readonly LogLayout _suffix;
    private readonly LogLayout? _stackPrefix;
    private readonly Encoding? _charset;
    private readonly bool _endsInLineFeed;
    private readonly int _limit;
    private readonly ExceptionPrinter _printer = new() { LineEnd = "\n" };

    public SyslogFormat(PluginSettings settings, bool isStream)
    {
        // Rsyslog cuts at 8,096 bytes unless it is told otherwise.
        _limit = (int)settings.Size(
            "maxMessageSize", 8_000, 480, isStream ? 16 * 1024 * 1024 : UdpTransport.LargestDatagram);
        _header = new SyslogHeader(settings);
        _suffix = settings.Pattern("suffixPattern", "[%thread] %logger %msg")!;
        var stackPrefix = settings.Pattern("stackTracePattern", "\t");
        _stackPrefix = settings.Flag("throwableExcluded", false) ? null : stackPrefix;
        _charset = Charsets.Read(settings, "charset") is { } charset and not UTF8Encoding ? charset : null;
        _endsInLineFeed = settings.Choice("framing", Framing.OctetCounting) == Framing.NewLine && isStream;
    }

    private enum Framing
    {
        OctetCounting,
        NewLine,
    }

    internal override string Name => _endsInLineFeed ? "syslog-lines" : "syslog";

    internal override LogEncoder Encoder => _suffix;

    internal override void Write(LogEvent logEvent, UInt128 id, LogBuffer output)
    {
        WriteMessage(logEvent, id, 0, [], output);
        if (logEvent.Exception is null || _stackPrefix is null)
        {
            return;
        }

        var stack = new LogBuffer();
        _printer.Print(logEvent, stack);
        ReadOnlySpan<byte> lines = stack.Written.TrimEnd((byte)'\n');
        int number = 0;
        foreach (var line in lines.Split((byte)'\n'))
        {
            bool isOver = ++number > MostExceptionLines;
            WriteMessage(logEvent, id, number, isOver ? Encoding.ASCII.GetBytes(Cutting.Marker) : lines[line], output);
            if (isOver)
            {
                break;
            }
        }
    }

    private void WriteMessage(LogEvent logEvent, UInt128 id, int line, ReadOnlySpan<byte> stackLine, LogBuffer output)
    {
        int start = output.Length;
        _header.Write(logEvent, id, line, output, _limit);
        int text = output.Length;
        (line == 0 ? _suffix : _stackPrefix!).Format(logEvent, output);
        output.Append(stackLine);
        output.Truncate(text + output.Written[text..].TrimEnd("\r\n"u8).Length);
        output.EscapeText(text);
        output.Cut(start, _limit);
        if (_charset is not null && output.Length > text)
        {
            byte[] recoded = _charset.GetBytes(Encoding.UTF8.GetString(output.Written[text..]));
            output.Truncate(text);
            output.Append(recoded);
        }

        if (_endsInLineFeed)
        {
            output.Append((byte)'\n');
            return;
        }

        int length = output.Length - start;
        Span<byte> prefix = stackalloc byte[12];
        length.TryFormat(prefix, out int digits, default, CultureInfo.InvariantCulture);
        prefix[digits++] = (byte)' ';
        output.Append(prefix[..digits]);
        output.Written.Slice(start, length).CopyTo(output.Written[(start + digits)..]);
        prefix[..digits].CopyTo(output.Written[start..]);
    }
}
