using System.Globalization;
using System.Text;

namespace Springwood.Logging.Shipping;

/// <summary>
/// What a text column of MySQL's can hold. The server refuses a whole row for one character or one byte too many.
/// </summary>
internal sealed class MySqlColumn
{
    private const int WesternCodePage = 1252;
    private const int MostBytesPerChar = 3;

    private readonly int _mostChars = int.MaxValue;
    private readonly int _mostBytes;
    private readonly bool _holdsAll;

    // Null for Unicode.
    private readonly Encoding? _charset;

    /// <param name="type">As <c>SHOW COLUMNS</c> has it, such as <c>varchar(254)</c>.</param>
    /// <param name="collation">Its name begins with the character set's.</param>
    public MySqlColumn(string type, string collation)
    {
        string[] parts = type.Split('(', ')');
        if (parts is ["varchar" or "char", var length, ..])
        {
            _mostChars = int.Parse(length, CultureInfo.InvariantCulture);
        }

        _mostBytes = parts[0] switch
        {
            "tinytext" => byte.MaxValue,
            "text" => ushort.MaxValue,
            "mediumtext" => (1 << 24) - 1,
            _ => int.MaxValue,
        };
        string charset = collation.Split('_')[0];
        _holdsAll = charset is "utf8mb4" or "utf16" or "utf16le" or "utf32";
        _charset = _holdsAll || charset is "utf8" or "utf8mb3" or "ucs2" ? null : EncodingOf(charset);
    }

    /// <summary>Writes the characters that it lacks as JSON would, and cuts what is too long.</summary>
    public string Fit(string text)
    {
        text = _holdsAll || Ascii.IsValid(text) ? text : Escape(text);
        if (text.Length > _mostChars && _mostChars > Cutting.Marker.Length)
        {
            text = Cutting.ToLength(text, _mostChars);
        }

        if (text.Length <= _mostBytes / MostBytesPerChar || (_charset ?? Encoding.UTF8).GetByteCount(text) <= _mostBytes)
        {
            return text;
        }

        var bytes = new LogBuffer();
        bytes.Append(text);
        bytes.Cut(0, _mostBytes);
        return bytes.ToString();
    }

    private static Encoding EncodingOf(string charset)
    {
        var known = CodePagesEncodingProvider.Instance;
        return charset switch
        {
            "latin1" => known.GetEncoding(WesternCodePage),
            ['c', 'p', .. var page] when int.TryParse(page, CultureInfo.InvariantCulture, out int number) =>
                known.GetEncoding(number),
            "euckr" => known.GetEncoding("euc-kr"),
            "ujis" or "eucjpms" => known.GetEncoding("euc-jp"),
            _ => known.GetEncoding(charset),
        } ?? Encoding.ASCII;
    }

    private string Escape(string text)
    {
        var escaped = new StringBuilder(text.Length);
        foreach (char letter in text)
        {
            if (Holds(letter))
            {
                escaped.Append(letter);
            }
            else
            {
                escaped.Append(CultureInfo.InvariantCulture, $"\\u{(int)letter:x4}");
            }
        }

        return escaped.ToString();
    }

    private bool Holds(char letter) => char.IsAscii(letter)
        || (!char.IsSurrogate(letter) && (_charset is null || _charset.GetString(_charset.GetBytes([letter]))[0] == letter));
}
