namespace Springwood.Logging.Engine;

/// <summary>What a configuration says of one logger. The root's name is empty.</summary>
internal sealed class LoggerSpec(string name, ConfigPlace place)
{
    public string Name { get; } = name;

    /// <summary>Where it was last given a level, or else first named.</summary>
    public ConfigPlace Place { get; set; } = place;

    /// <summary>Null to inherit.</summary>
    public LogLevel? Level { get; set; }

    /// <summary>Whether it is named by a key of the settings, which have no letter case.</summary>
    public bool IgnoresCase { get; init; }

    public bool IsAdditive { get; set; } = true;

    public List<AppenderRunner> Appenders { get; } = [];
}
