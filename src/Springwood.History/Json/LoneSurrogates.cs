using System.Globalization;

namespace Springwood.History;

/// <summary>
/// JSON may escape half of a surrogate pair, as where Java cut a text, but .NET's reader then refuses the string.
/// </summary>
internal static class LoneSurrogates
{
    private const int EscapeLength = 6;

    /// <summary>Turns each into the escape of <c>?</c>, which is what logback prints for it.</summary>
    public static void Replace(Span<byte> json)
    {
        while (json.IndexOf((byte)'\\') is >= 0 and int at)
        {
            json = json[at..];
            char unit = UnitAt(json);
            bool isPair = char.IsHighSurrogate(unit) && char.IsLowSurrogate(UnitAt(json[EscapeLength..]));
            if (char.IsSurrogate(unit) && !isPair)
            {
                @"\u003F"u8.CopyTo(json);
            }

            json = json[Math.Min(isPair ? 2 * EscapeLength : 2, json.Length)..];
        }
    }

    private static char UnitAt(ReadOnlySpan<byte> json) =>
        json is [(byte)'\\', (byte)'u', _, _, _, _, ..]
        && ushort.TryParse(json[2..EscapeLength], NumberStyles.AllowHexSpecifier, null, out ushort unit) ? (char)unit : '\0';
}
