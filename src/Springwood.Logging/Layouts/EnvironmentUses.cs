namespace Springwood.Logging.Layouts;

/// <summary>
/// What one appender reads of the configuration around it while it is made. A reload that changes none of that, and none of the
/// appender's own settings, leaves it running.
/// </summary>
internal sealed class EnvironmentUses
{
    private Dictionary<string, string?>? _values = [];

    public string? Note(string name, string? value)
    {
        _values?[name] = value;
        return value;
    }

    /// <summary>All that was read, as one text. Later reads, as for a sifted value, are not noted.</summary>
    public string Close()
    {
        string text = string.Join('\0', _values!.Keys.Order(StringComparer.Ordinal).Select(name => $"[{name}, {_values[name]}]"));
        _values = null;
        return text;
    }
}
