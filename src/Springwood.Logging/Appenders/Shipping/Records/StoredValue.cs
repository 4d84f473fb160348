using System.Globalization;

namespace Springwood.Logging.Shipping;

/// <summary>A context value or an argument of a <see cref="StoredEvent"/>.</summary>
public readonly record struct StoredValue
{
    internal StoredValue(string key, StoredKind kind, string text)
    {
        Key = key;
        Kind = kind;
        Text = text;
    }

    /// <summary>Its name.</summary>
    public string Key { get; internal init; }

    /// <summary>Its text, with a date in ISO 8601.</summary>
    public string Text { get; }

    /// <summary>Null, a <see cref="bool"/>, a <see cref="long"/>, a <see cref="double"/>, or else its text.</summary>
    public object? Value => Kind switch
    {
        StoredKind.Null => null,
        StoredKind.Flag => Text is ['t' or 'T', ..],
        StoredKind.Number when long.TryParse(Text, CultureInfo.InvariantCulture, out long whole) => whole,
        StoredKind.Number when double.TryParse(Text, CultureInfo.InvariantCulture, out double number) => number,
        _ => Text,
    };

    internal StoredKind Kind { get; }

    internal void Deconstruct(out string key, out StoredKind kind, out string text)
    {
        key = Key;
        kind = Kind;
        text = Text;
    }
}

internal enum StoredKind
{
    Text = 0,
    Number = 1,
    Flag = 2,
    Null = 3,
}
