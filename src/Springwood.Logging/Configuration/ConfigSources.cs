namespace Springwood.Logging.Configuration;

/// <summary>Where an engine's configuration comes from. A file, C# and settings add up, in that order.</summary>
internal sealed record ConfigSources(LogEngineOptions Options)
{
    /// <summary>A file that the caller has named.</summary>
    public string? Path { get; init; }

    /// <summary>Whether to look for a file under the usual names.</summary>
    public bool FindsFile { get; init; }

    public LogBuilder? Code { get; init; }

    /// <summary>The host's content root; with no host, the working directory stands for it.</summary>
    public string? ContentRoot { get; init; }

    public string? EnvironmentName { get; init; }

    public string? ApplicationName { get; init; }

    /// <summary>Whether to log to the console when no source has an appender.</summary>
    public bool HasDefaultConsole { get; init; } = true;

    /// <summary>
    /// Is told the name and value of each variable that is set or used, so that a report can hide the secret ones.
    /// </summary>
    public Action<string, string>? OnVariable { get; init; }

    /// <summary>The time of <c>timestamp</c> variables. It is fixed, so that a reload does not move to a new file.</summary>
    public DateTimeOffset StartTime { get; } = Options.Time.GetUtcNow();

    /// <summary>This instance's name, which no reload changes. Containers can share both a host name and a process id.</summary>
    public string Instance { get; } = Options.Configuration?[SettingsReader.SectionName + ":Instance"]?.Trim() is [_, ..] name
        ? name
        : $"{Environment.MachineName}-{Environment.ProcessId}-{Random.Shared.GetHexString(4, lowercase: true)}";
}
