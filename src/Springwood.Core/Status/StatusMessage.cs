using Springwood.Values;

namespace Springwood;

/// <summary>How much a <see cref="StatusMessage"/> matters.</summary>
public enum StatusLevel
{
    /// <summary>Nothing is wrong.</summary>
    Note,

    /// <summary>Logging works, but perhaps not as meant.</summary>
    Warning,

    /// <summary>Something does not work.</summary>
    Error,
}

/// <summary>A place in a configuration: a file with line and column, or the path of a setting, with neither.</summary>
/// <param name="Source">The file or the setting.</param>
/// <param name="Line">The line, from 1.</param>
/// <param name="Column">The column, from 1.</param>
public readonly record struct ConfigPlace(string Source, int Line = 0, int Column = 0)
{
    /// <summary>The place as a compiler would write it: <c>logback.xml:14:5</c>.</summary>
    public override string ToString() => Line > 0 ? $"{Source}:{Line}:{Column}" : Source;
}

/// <summary>Something that Springwood has to say about logging itself.</summary>
/// <param name="Level">How much it matters.</param>
/// <param name="Text">The cause and, where there is one, the fix.</param>
/// <param name="Place">The place in the configuration, if it is about one.</param>
/// <param name="Exception">The failure behind it, if any.</param>
public sealed record StatusMessage(StatusLevel Level, string Text, ConfigPlace? Place = null, Exception? Exception = null)
{
    /// <summary>The message on one line, safe for a terminal.</summary>
    public override string ToString() => Escaping.Escape(
        (Place is null ? "" : $"{Place}: ") + $"{Level.ToString().ToLowerInvariant()}: {Text}"
        + (Exception is null ? "" : $" ({Exception.GetType().Name}: {ExceptionText.MessageOf(Exception)})"));
}
