namespace Springwood.Logging.Configuration;

/// <summary>
/// Fills in <c>${name}</c> and <c>${name:-default}</c> as logback does. Names, defaults and values may hold more of them.
/// </summary>
internal sealed class Substitution(Func<string, string?> find, Action<string> undefined)
{
    public const int MaxDepth = 32;
    public const int MaxLength = 1024 * 1024;
    public const int MaxLookups = 10_000;

    private readonly List<string> _path = [];
    private int _lookups;

    /// <exception cref="FormatException">A variable is not closed, is cyclic, or grows past a limit.</exception>
    public static string Apply(string text, Func<string, string?> find, Action<string> undefined) =>
        new Substitution(find, undefined).Expand(text, 0);

    private string Expand(string text, int depth) =>
        PlaceholderText.Replace(
            text, PlaceholderSyntax.Nested, (name, fallback) => ValueOf(name, fallback, depth + 1), MaxLength);

    private string ValueOf(string name, string? fallback, int depth)
    {
        if (depth > MaxDepth || ++_lookups > MaxLookups)
        {
            throw new FormatException(
                $"the variables are past the limits of {MaxDepth} levels and {MaxLookups} uses in one value");
        }

        name = Expand(name, depth).Trim();
        if (_path.Contains(name))
        {
            throw new FormatException(
                "the variables form a cycle: " + string.Join(" → ", _path.SkipWhile(n => n != name).Append(name)));
        }

        if (find(name) is { } value)
        {
            _path.Add(name);
            value = Expand(value, depth);
            _path.RemoveAt(_path.Count - 1);
            return value;
        }

        if (fallback is not null)
        {
            return Expand(fallback, depth);
        }

        undefined(name);
        return name + "_IS_UNDEFINED";
    }
}
