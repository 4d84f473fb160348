namespace Springwood.Logging.Configuration;

/// <summary>A configuration with its includes read, its conditions decided and its variables filled in.</summary>
internal sealed record ResolvedConfig(ConfigNode Root, LayoutEnvironment Layouts)
{
    /// <summary>The files that it depends on, with their bytes; null for an optional one that is not there.</summary>
    public required IReadOnlyDictionary<string, byte[]?> Files { get; init; }

    /// <summary>Logback's DEBUG for a file; otherwise Information, as .NET has it.</summary>
    public LogLevel DefaultLevel => MainFile is null ? LogLevel.Information : LogLevel.Debug;

    /// <summary>The name of the file that it began with, if any.</summary>
    public string? MainFile { get; init; }

    public TimeSpan? ScanPeriod { get; init; }

    public StatusLevel? PrintsStatusFrom { get; init; }

    /// <summary>The names of its variables, which a pattern may read although no setting does.</summary>
    public IEnumerable<string> VariableNames { get; init; } = [];

    /// <summary>Whether another would build the same pipeline.</summary>
    public bool SaysTheSameAs(ResolvedConfig other) =>
        Root.SaysTheSameAs(other.Root) && DefaultLevel == other.DefaultLevel && Layouts.ContextName == other.Layouts.ContextName
        && Layouts.ContextProperties.SequenceEqual(other.Layouts.ContextProperties)
        && VariableNames.Union(other.VariableNames).All(name => Layouts.FindProperty(name) == other.Layouts.FindProperty(name));
}
