namespace Springwood.Logging.Configuration;

/// <summary>
/// The one model of a configuration: a tree shaped like logback's XML. An XML attribute is a child like any other, so XML,
/// <c>IConfiguration</c> and C# give the same tree.
/// </summary>
internal sealed record ConfigNode(string Name, ConfigPlace Place)
{
    /// <summary>
    /// Stands for a sifting appender's key in its template. A value is put in its place later, and never read as a variable.
    /// </summary>
    public const string SiftedValue = "\uE000";

    public string? Text { get; init; }

    /// <summary>Where the text begins, if that is known, so that an error can point into a pattern.</summary>
    public ConfigPlace? TextPlace { get; init; }

    /// <summary>The class of the plugin that this node describes.</summary>
    public string? Class { get; init; }

    /// <summary>A plugin that C# code has made itself.</summary>
    public object? Instance { get; init; }

    public IReadOnlyList<ConfigNode> Children { get; init; } = [];

    /// <summary>Names match in any letter case, and with or without hyphens: <c>appender-ref</c> is <c>AppenderRef</c>.</summary>
    public static bool SameName(string a, string b) =>
        string.Equals(a, b, StringComparison.OrdinalIgnoreCase)
        || ((a.Contains('-') || b.Contains('-'))
            && string.Equals(a.Replace("-", ""), b.Replace("-", ""), StringComparison.OrdinalIgnoreCase));

    public static bool IsSifted(string? text) => text?.Contains(SiftedValue, StringComparison.Ordinal) == true;

    public bool Is(string name) => SameName(Name, name);

    /// <summary>The last child of a name, since in logback a later setting replaces an earlier one.</summary>
    public ConfigNode? Child(string name) => Children.LastOrDefault(child => child.Is(name));

    public string? TextOf(string name) => Child(name)?.Text;

    /// <summary>Whether another node has the same names, classes and texts, wherever it stands.</summary>
    public bool SaysTheSameAs(ConfigNode other) =>
        Is(other.Name) && Class == other.Class && Text == other.Text && ReferenceEquals(Instance, other.Instance)
        && Children.Count == other.Children.Count
        && Children.Zip(other.Children).All(pair => pair.First.SaysTheSameAs(pair.Second));

    /// <summary>A text that is equal for two nodes with the same names, classes and texts.</summary>
    public string Fingerprint() =>
        string.Join('\0', [Name, Class, Text, $"{Children.Count}", .. Children.Select(child => child.Fingerprint())]);

    /// <summary>A copy with every text in it rewritten.</summary>
    public ConfigNode MapText(Func<string, string> map) =>
        this with { Text = Text is null ? null : map(Text), Children = [.. Children.Select(child => child.MapText(map))] };
}
