using System.Text;
using System.Text.RegularExpressions;

namespace Springwood.History;

/// <summary>Says why a line is no event, and what to do about it.</summary>
internal static partial class UnknownForms
{
    private const int SampleBytes = 300;
    private const int TarMark = 257;

    public static string Explain(ReadOnlySpan<byte> line)
    {
        if (PackerOf(line) is { } packer)
        {
            return $"it is packed in a way that is not read. Unpack it, as with \"{packer} FILE | springwood find … -\"";
        }

        if (line.Contains((byte)0))
        {
            return "it is binary, not text. Name only the logs, and export a journal file with \"journalctl -o json\"";
        }

        string text = Encoding.UTF8.GetString(line[..Math.Min(line.Length, SampleBytes)]).Trim();
        if (text is "{" or "[" or "[{" || text.StartsWith("[{\"", StringComparison.Ordinal))
        {
            return "it is JSON that is indented or in an array. Make it one object a line, as with \"jq -c .\" or \"jq -c .[]\"";
        }

        if (SimpleConsole().IsMatch(text))
        {
            return "it is Microsoft's simple console. Log with AddJsonConsole() and IncludeScopes, or with Springwood's console";
        }

        if (SerilogText().IsMatch(text))
        {
            return "it is Serilog's text output. Give the sink a CompactJsonFormatter";
        }

        return NLogText().IsMatch(text)
            ? "it is NLog's text layout. Give the target a JsonLayout"
            : "it is not a JSON object, nor a line of the default console. For a pattern of your own, add a JSON appender";
    }

    private static string? PackerOf(ReadOnlySpan<byte> line) => line switch
    {
        [0x28, 0xB5, 0x2F, 0xFD, ..] => "zstd -dc",
        [0xFD, (byte)'7', (byte)'z', (byte)'X', (byte)'Z', ..] => "xz -dc",
        [(byte)'B', (byte)'Z', (byte)'h', _, (byte)'1', (byte)'A', (byte)'Y', ..] => "bzip2 -dc",
        [(byte)'P', (byte)'K', < 8, < 8, ..] => "unzip -p",
        _ when line.Length > TarMark && line[TarMark..].StartsWith("ustar"u8) => "tar -xOf",
        _ => null,
    };

    [GeneratedRegex(@"(^|\s)(trce|dbug|info|warn|fail|crit): \S+\[\d+\]")]
    private static partial Regex SimpleConsole();

    [GeneratedRegex(@"[\[ ](VRB|DBG|INF|WRN|ERR|FTL)\] ")]
    private static partial Regex SerilogText();

    [GeneratedRegex(@"\|(TRACE|DEBUG|INFO|WARN|ERROR|FATAL)\|")]
    private static partial Regex NLogText();
}
