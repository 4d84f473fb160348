namespace Springwood.Logging.Appenders;

/// <summary>All that an appender was made from, by which a reload tells whether it has changed.</summary>
/// <param name="Settings">Its own settings.</param>
/// <param name="Uses">What it has read of the configuration around it, such as a property for its pattern.</param>
internal sealed record AppenderSignature(ConfigNode Settings, string Uses)
{
    public bool Matches(AppenderSignature? other) =>
        other is not null && Uses == other.Uses && Settings.SaysTheSameAs(other.Settings);
}
