using Microsoft.Extensions.Configuration;

namespace Springwood.Logging.Configuration;

/// <summary>The host's settings and environment, as a Spring Boot file expects to see them.</summary>
internal sealed class SpringEnvironment(ConfigSources sources)
{
    // The variables that Spring Boot sets for its stock includes, and the settings that it takes them from.
    private static readonly Dictionary<string, string> Variables = new()
    {
        ["APPLICATION_NAME"] = "spring.application.name",
        ["APPLICATION_GROUP"] = "spring.application.group",
        ["LOG_FILE"] = "logging.file.name",
        ["LOG_PATH"] = "logging.file.path",
        ["CONSOLE_LOG_PATTERN"] = "logging.pattern.console",
        ["FILE_LOG_PATTERN"] = "logging.pattern.file",
        ["LOG_DATEFORMAT_PATTERN"] = "logging.pattern.dateformat",
        ["LOG_LEVEL_PATTERN"] = "logging.pattern.level",
        ["LOG_CORRELATION_PATTERN"] = "logging.pattern.correlation",
        ["LOG_EXCEPTION_CONVERSION_WORD"] = "logging.exception-conversion-word",
        ["CONSOLE_LOG_CHARSET"] = "logging.charset.console",
        ["FILE_LOG_CHARSET"] = "logging.charset.file",
        ["CONSOLE_LOG_THRESHOLD"] = "logging.threshold.console",
        ["FILE_LOG_THRESHOLD"] = "logging.threshold.file",
        ["CONSOLE_LOG_STRUCTURED_FORMAT"] = "logging.structured.format.console",
        ["FILE_LOG_STRUCTURED_FORMAT"] = "logging.structured.format.file",
        ["LOGBACK_ROLLINGPOLICY_FILE_NAME_PATTERN"] = "logging.logback.rollingpolicy.file-name-pattern",
        ["LOGBACK_ROLLINGPOLICY_CLEAN_HISTORY_ON_START"] = "logging.logback.rollingpolicy.clean-history-on-start",
        ["LOGBACK_ROLLINGPOLICY_MAX_FILE_SIZE"] = "logging.logback.rollingpolicy.max-file-size",
        ["LOGBACK_ROLLINGPOLICY_TOTAL_SIZE_CAP"] = "logging.logback.rollingpolicy.total-size-cap",
        ["LOGBACK_ROLLINGPOLICY_MAX_HISTORY"] = "logging.logback.rollingpolicy.max-history",
        ["spring.output.ansi.enabled"] = "spring.output.ansi.enabled",
    };

    /// <summary>The environment's name and the active profiles; with none of the latter, also <c>default</c>.</summary>
    public IReadOnlySet<string> Profiles => field ??= ReadProfiles();

    /// <summary>
    /// A setting under Spring's name. <c>shelter.log-dir</c> finds that key, <c>Shelter:LogDir</c>, or <c>SHELTER_LOGDIR</c> in
    /// the
    /// environment.
    /// </summary>
    public string? Property(string name)
    {
        string path = name.Replace('.', ':');
        string variable = name.Replace('.', '_').ToUpperInvariant();
        string[] keys = [name, path, path.Replace("-", ""), variable.Replace("-", ""), variable.Replace('-', '_')];
        return keys.Select(Find).FirstOrDefault(value => value is not null)
            ?? (name == "spring.application.name" ? sources.ApplicationName : null);
    }

    public string? Variable(string name) => !Variables.TryGetValue(name, out string? setting) ? null
        : Property(setting)
        ?? (name == "LOG_FILE" && Property("logging.file.path") is { } folder ? $"{folder}/spring.log" : null);

    /// <summary>
    /// A variable that nothing else defines, from the host's settings: under its name, or with its dots as colons.
    /// </summary>
    public string? Setting(string name)
    {
        string path = name.Replace('.', ':');
        string[] keys = [name, path, path.Replace("-", "")];
        return keys.Select(key => sources.Options.Configuration?[key] is { } value && !IsOfEnvironment(key, value) ? value : null)
            .FirstOrDefault(value => value is not null);
    }

    // The settings have the environment too, in any letter case, and ${path:-logs} does not mean PATH.
    private static bool IsOfEnvironment(string key, string value) => Environment.GetEnvironmentVariables()
        .Cast<System.Collections.DictionaryEntry>()
        .Any(variable => key.Equals((string)variable.Key, StringComparison.OrdinalIgnoreCase) && value.Equals(variable.Value));

    private string? Find(string key) => key.Length == 0 || key.Contains('\0') ? null
        : sources.Options.Properties.TryGetValue(key, out string? given) ? given
        : sources.Options.Configuration?[key] ?? Environment.GetEnvironmentVariable(key);

    private HashSet<string> ReadProfiles()
    {
        var listed = sources.Options.Configuration?.GetSection("Springwood:Profiles").AsEnumerable().Select(pair => pair.Value);
        var profiles = ((string?[])[.. sources.Options.Profiles, .. listed ?? [], Property("spring.profiles.active")])
            .SelectMany(list => list?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? [])
            .DefaultIfEmpty("default")
            .ToHashSet(StringComparer.OrdinalIgnoreCase);
        if ((sources.EnvironmentName ?? Environment.GetEnvironmentVariable("DOTNET_ENVIRONMENT")) is { } environment)
        {
            profiles.Add(environment);
        }

        return profiles;
    }
}
