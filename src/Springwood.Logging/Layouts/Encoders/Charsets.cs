using System.Text;

namespace Springwood.Logging.Layouts;

/// <summary>Finds a charset by the name that Java gives it.</summary>
internal static class Charsets
{
    private static readonly string[] Usual = ["UTF-8", "UTF-16", "UTF-16LE", "ISO-8859-1", "US-ASCII", "windows-1252", "GBK"];

    public static Encoding? Read(PluginSettings settings, string name)
    {
        if (settings.Text(name) is not { Length: > 0 } text)
        {
            return null;
        }

        var charset = Find(text);
        if (charset is null)
        {
            settings.Error(name, $"{ConfigReport.Quote(text)} is no charset.{ConfigReport.Suggest(text, Usual)}");
        }

        return charset;
    }

    public static Encoding? Find(string name)
    {
        string key = name.Trim().ToUpperInvariant().Replace("-", "").Replace("_", "");
        return key switch
        {
            "UTF8" => new UTF8Encoding(false),
            "UTF16" => new UnicodeEncoding(bigEndian: true, byteOrderMark: true),
            "UTF16BE" or "UTF16LE" => new UnicodeEncoding(key == "UTF16BE", byteOrderMark: false),
            "UTF32" or "UTF32BE" or "UTF32LE" => new UTF32Encoding(key != "UTF32LE", byteOrderMark: false),
            "USASCII" or "ASCII" => Encoding.ASCII,
            "ISO88591" or "LATIN1" => Strict(Encoding.Latin1),
            ['I', 'S', 'O', '8', '8', '5', '9', .. var part] => Strict(CodePage("iso-8859-" + part, key)),
            _ => Strict(CodePage(name.Trim(), key) ?? CodePage(name.Trim().Replace('_', '-'), key)),
        };
    }

    private static Encoding? CodePage(string name, string key) =>
        key is ['C', 'P', ..] or ['M', 'S', ..] && ushort.TryParse(key.AsSpan(2), out ushort number) && number > 0
            ? CodePagesEncodingProvider.Instance.GetEncoding(number)
            : CodePagesEncodingProvider.Instance.GetEncoding(name);

    // By default .NET puts a look-alike for what a charset lacks, which could turn a user's text into a quote or a bracket.
    private static Encoding? Strict(Encoding? charset)
    {
        var copy = (Encoding?)charset?.Clone();
        copy?.EncoderFallback = EncoderFallback.ReplacementFallback;
        return copy;
    }
}
