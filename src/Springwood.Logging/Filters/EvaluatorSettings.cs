using Springwood.Logging.Filters;

namespace Springwood.Logging;

/// <summary>Reads a setting that is one of logback's evaluators.</summary>
public static class EvaluatorSettings
{
    /// <summary>The test that the setting <c>evaluator</c> makes of an event, or null if there is none.</summary>
    public static Func<LogEvent, bool>? Evaluator(this PluginSettings settings)
    {
        ArgumentNullException.ThrowIfNull(settings);
        return settings.Section("evaluator") is { } section ? EvaluatorFilter.Read(section).Holds : null;
    }
}
