using System.Buffers;
using System.Text;

namespace Springwood.Logging.Layouts;

/// <summary>Recodes another encoder's UTF-8. What the charset lacks becomes <c>?</c>.</summary>
internal sealed class CharsetEncoder(LogEncoder inner, Encoding charset) : LogEncoder
{
    public LogEncoder Inner => inner;

    public Encoding Charset => charset;

    public byte[] LineEnd { get; } = charset.GetBytes("\n");

    public override void Encode(LogEvent logEvent, LogBuffer output)
    {
        int start = output.Length;
        inner.Encode(logEvent, output);
        Recode(output, start);
    }

    public override void WriteHeader(LogBuffer output)
    {
        output.Append(charset.Preamble);
        int start = output.Length;
        inner.WriteHeader(output);
        Recode(output, start);
    }

    private void Recode(LogBuffer output, int start)
    {
        char[] chars = ArrayPool<char>.Shared.Rent(output.Length - start);
        int count = Encoding.UTF8.GetChars(output.Written[start..], chars);
        output.Truncate(start);
        output.Advance(charset.GetBytes(chars.AsSpan(0, count), output.GetSpan(charset.GetMaxByteCount(count))));
        ArrayPool<char>.Shared.Return(chars);
    }
}
