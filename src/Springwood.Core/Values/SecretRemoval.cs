using System.Globalization;
using System.Net;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Springwood.Values;

/// <summary>
/// Takes secrets out of one text, in a single pass. If what is left may still show one in another form, the text is masked whole.
/// </summary>
internal sealed class SecretRemoval(string text)
{
    // Shorter text is replaced only where it follows its name, if it does; elsewhere it is more likely another value's.
    private const int Telling = 4;

    // So many letters and digits in a row are a trace of a secret. The last four digits of a card are none.
    private const int TraceLength = 6;

    private const int MaxPlaces = 20_000;
    private const long MaxCharactersRead = 200_000_000;

    private readonly List<(int Start, int End, string Hidden)> _places = [];
    private readonly List<(Source Source, object Value, bool WasFound)> _doubts = [];
    private long _charactersRead;

    public bool MasksWhole { get; set; }

    /// <summary>
    /// Takes out a string, number or the like, and returns whether it was there. Its traces are looked for later.
    /// </summary>
    public bool Take(Source source, object value)
    {
        bool wasFound = false;
        foreach (string form in TextsOf(value).SelectMany(EscapedFormsOf).Distinct())
        {
            wasFound |= TakeIfThere(source, form, isCommon: value is not string);
        }

        if (value is not "")
        {
            _doubts.Add((source, value, wasFound));
        }

        return wasFound;
    }

    public bool TakeIfThere(Source source, string secret, bool isCommon = false)
    {
        if (secret.Length == 0 || secret.Length > text.Length)
        {
            return false;
        }

        bool goesByLabel = secret.Length < Telling || (isCommon && source.IsVerbatim);
        return (goesByLabel && TakeAll(source.Label, secret, source.Hidden)) || TakeAll("", secret, source.Hidden);
    }

    public string Finish()
    {
        string rest = MasksWhole ? "" : Replace();
        string? letters = null;
        foreach (var (source, value, wasFound) in _doubts)
        {
            MasksWhole = MasksWhole || (source.IsVerbatim
                ? !wasFound && ShowsAnotherValue(rest, source)
                : HasTrace(letters ??= LettersOf(Replace(hidesAs: " ")), source, value, wasFound));
        }

        return MasksWhole ? SecretMarks.Mask : rest;
    }

    private static string[] TextsOf(object value) => value switch
    {
        string plain => [plain],
        char[] characters => [new string(characters), value.ToString()!],
        byte[] bytes =>
            [Convert.ToHexString(bytes), Convert.ToBase64String(bytes), Encoding.UTF8.GetString(bytes), value.ToString()!],
        _ =>
        [
            Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
            Convert.ToString(value, CultureInfo.CurrentCulture) ?? "",
        ],
    };

    /// <summary>A <c>ToString</c> may give JSON, markup or an address, in which text is escaped.</summary>
    private static string[] EscapedFormsOf(string plain)
    {
        if (plain.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_' or '.'))
        {
            return [plain];
        }

        // Half a surrogate pair would make the encoders throw.
        string whole = Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(plain));
        return
        [
            plain, Uri.EscapeDataString(whole), WebUtility.UrlEncode(whole), WebUtility.HtmlEncode(whole),
            JsonEncodedText.Encode(whole).Value, JsonEncodedText.Encode(whole, JavaScriptEncoder.UnsafeRelaxedJsonEscaping).Value,
        ];
    }

    private static string LettersOf(string any) => string.Concat(any.Where(char.IsLetterOrDigit)).ToUpperInvariant();

    /// <summary>A property that gives a new value each time has printed another one than was read.</summary>
    private static bool ShowsAnotherValue(string rest, Source source) =>
        rest.Replace(source.Label + source.Hidden, "", StringComparison.Ordinal)
            .Contains(" " + source.Label, StringComparison.Ordinal);

    private bool HasTrace(string letters, Source source, object value, bool wasFound)
    {
        if (wasFound)
        {
            // It may be there once more, in capitals or in groups.
            return LettersOf(TextsOf(value)[0]) is { Length: >= Telling } all
                && !all.Equals(source.Name, StringComparison.OrdinalIgnoreCase) && Has(letters, all);
        }

        // A number or a date can be rounded, scaled or written in any order, so each digit may be one of its own.
        if (value is IFormattable and not (Guid or Enum or Uri or char))
        {
            return letters.Any(char.IsDigit);
        }

        string[] texts = TextsOf(value);
        byte[] bytes = Encoding.UTF8.GetBytes(texts[0]);
        string[] forms =
        [
            .. texts.Where(form => form != value.GetType().ToString()).SelectMany(EscapedFormsOf),
            string.Concat(texts[0].Reverse()), Convert.ToBase64String(bytes), Convert.ToHexString(bytes),
        ];
        return forms.Any(form => HasPartOf(letters, LettersOf(form)));
    }

    private bool HasPartOf(string letters, string secret)
    {
        int length = Math.Min(secret.Length, TraceLength);
        for (int start = 0; length >= Telling && start + length <= secret.Length; start++)
        {
            if (Has(letters, secret.AsSpan(start, length)))
            {
                return true;
            }
        }

        return false;
    }

    private bool Has(string letters, ReadOnlySpan<char> part) => !MayRead(letters.Length) || letters.AsSpan().IndexOf(part) >= 0;

    private bool TakeAll(string label, string secret, string hidden)
    {
        string sought = label + secret;
        int before = _places.Count;
        for (int at = MayRead(text.Length) ? text.IndexOf(sought, StringComparison.Ordinal) : -1; at >= 0 && !MasksWhole;)
        {
            _places.Add((at + label.Length, at + sought.Length, hidden));
            MasksWhole = _places.Count > MaxPlaces;
            at = text.IndexOf(sought, at + sought.Length, StringComparison.Ordinal);
        }

        return _places.Count > before;
    }

    private bool MayRead(int characters)
    {
        _charactersRead += characters;
        MasksWhole |= _charactersRead > MaxCharactersRead;
        return !MasksWhole;
    }

    // The longest first, since one secret may contain another. Those that overlap become one.
    private string Replace(string? hidesAs = null)
    {
        _places.Sort(static (a, b) => a.Start != b.Start ? a.Start.CompareTo(b.Start) : b.End.CompareTo(a.End));
        var rest = new StringBuilder();
        int copied = 0;
        foreach (var (start, end, hidden) in _places)
        {
            if (start >= copied)
            {
                rest.Append(text, copied, start - copied).Append(hidesAs ?? hidden);
            }

            copied = Math.Max(copied, end);
        }

        return rest.Append(text, copied, text.Length - copied).ToString();
    }

    /// <summary>Where a secret comes from.</summary>
    /// <param name="Name">The name of its member or key.</param>
    /// <param name="Hidden">What stands in for it.</param>
    /// <param name="IsVerbatim">Whether it is printed as its own text, or not at all.</param>
    internal readonly record struct Source(string Name, string Hidden, bool IsVerbatim)
    {
        /// <summary>What a record prints before it.</summary>
        public string Label => Name + " = ";
    }
}
