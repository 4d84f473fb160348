namespace Springwood.Logging.Layouts;

/// <summary>What a system allows of the fields that users name.</summary>
/// <param name="NameOf">Makes a valid name of a key. Keys that differ at their end must still differ.</param>
/// <param name="Values">The types that it takes.</param>
internal sealed record FieldRules(Func<string, string> NameOf, FieldValues Values)
{
    private const int LongestName = 200;

    public bool HasArguments { get; init; } = true;

    public bool HasContext { get; init; } = true;

    public int LongestValue { get; init; } = int.MaxValue;

    public int MostFields { get; init; } = int.MaxValue;

    public int MostBytes { get; init; } = int.MaxValue;

    /// <summary>The end of a key, with an underscore for each character that is not allowed.</summary>
    public static string Clean(string key, Func<char, bool> isAllowed) =>
        key.Length == 0 ? "_" : string.Concat(key.TakeLast(LongestName).Select(c => isAllowed(c) ? c : '_'));
}

internal enum FieldValues
{
    Typed,

    /// <summary>A null is left out.</summary>
    NumberOrText,

    /// <summary>A null is left out.</summary>
    Text,
}
