using Springwood.Logging.Engine;

namespace Springwood.Hosting;

/// <summary>Reads the host's levels for the engine, which counts as a provider named <c>Springwood</c>.</summary>
internal static class HostLevels
{
    private const string ProviderName = "Springwood";

    public static List<HostRule> Read(LoggerFilterOptions options)
    {
        // Information is what the host has when nobody has said anything, and must not override a file's root level.
        List<HostRule> rules = options.MinLevel == LogLevel.Information ? [] : [new HostRule("", options.MinLevel)];
        var forAll = options.Rules.Where(rule => rule.ProviderName is null);
        rules.AddRange(
            from rule in forAll.Concat(options.Rules.Where(rule => rule.ProviderName is ProviderName))
            select new HostRule(
                rule.CategoryName ?? "",
                rule.LogLevel ?? (rule.Filter is null ? null : LogLevel.Trace),
                rule.Filter is { } filter ? (name, level) => filter(ProviderName, name, level) : null));
        return rules;
    }

    /// <summary>
    /// A level below which no provider of Microsoft's factory takes a logger's events. It errs on the low side: any rule counts
    /// that could match, also one that a more specific rule overrides.
    /// </summary>
    public static LogLevel LowestFor(LoggerFilterOptions options, string name)
    {
        var lowest = options.MinLevel;
        foreach (var rule in options.Rules)
        {
            var level = rule.LogLevel ?? LogLevel.Trace;
            if (level < lowest && rule.ProviderName != ProviderName
                && name.StartsWith(rule.CategoryName?.Split('*')[0] ?? "", StringComparison.OrdinalIgnoreCase))
            {
                lowest = level;
            }
        }

        return lowest;
    }
}
