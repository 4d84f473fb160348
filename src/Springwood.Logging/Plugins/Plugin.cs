namespace Springwood.Logging;

/// <summary>A class that a configuration can name.</summary>
internal sealed record Plugin(Type Kind, string Name, Func<PluginSettings, object> Create, bool NeedsServices)
{
    private static readonly string[] KindWords =
        ["Appender", "Encoder", "Layout", "Filter", "RollingPolicy", "TriggeringPolicy", "Converter", "Discriminator"];

    public bool IsBuiltIn { get; init; }

    /// <summary>Whether a user's class of the same name is meant before this built-in one.</summary>
    public bool YieldsToUsers { get; init; }

    public bool HasShortName { get; init; } = true;

    /// <summary>The package of ours that has the class, where that is not this one.</summary>
    public string? Package { get; init; }

    /// <summary>Whether it only keeps the name for that package, which has not registered the class.</summary>
    public bool IsStandIn { get; init; }

    public string ClassName => Name[(Name.LastIndexOf('.') + 1)..];

    public string ShortName => Shorten(ClassName);

    public static string Shorten(string className) =>
        Array.Find(KindWords, word => className.EndsWith(word, StringComparison.Ordinal) && className != word) is { } word
            ? className[..^word.Length]
            : className;
}
