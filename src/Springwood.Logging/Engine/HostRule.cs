using Microsoft.Extensions.Configuration;
using Springwood.Events;

namespace Springwood.Logging.Engine;

/// <summary>
/// A level or filter of the host's, from <c>Logging:LogLevel</c> or <c>AddFilter</c>, matched as Microsoft matches it.
/// </summary>
/// <param name="Category">The start of a logger's name, with at most one <c>*</c>; empty for all.</param>
/// <param name="Level">The level, if the rule has one.</param>
/// <param name="Filter">The rule's further test, if it has one.</param>
internal sealed record HostRule(string Category, LogLevel? Level, Func<string, LogLevel, bool>? Filter = null)
{
    public static List<HostRule> Read(IConfiguration? configuration) =>
    [
        .. from pair in configuration?.GetSection("Logging:LogLevel").AsEnumerable(makePathsRelative: true) ?? []
           where !string.IsNullOrEmpty(pair.Value)
           let category = pair.Key.Equals("Default", StringComparison.OrdinalIgnoreCase) ? "" : pair.Key
           select new HostRule(category, LevelNames.TryParse(pair.Value!, out var level) || Enum.TryParse(pair.Value, out level)
               ? level
               : throw new LogConfigurationException(
                   [new(StatusLevel.Error, $"\"{pair.Value}\" is no level.", new ConfigPlace("Logging:LogLevel:" + pair.Key))])),
    ];

    /// <summary>The longest rule that matches; among equals, the last.</summary>
    public static HostRule? Best(IReadOnlyList<HostRule> rules, string loggerName)
    {
        HostRule? best = null;
        foreach (var rule in rules)
        {
            if (rule.Matches(loggerName) && rule.Category.Length >= (best?.Category.Length ?? 0))
            {
                best = rule;
            }
        }

        return best;
    }

    // The generated one would have a comparer of nullable levels compiled in each start.
    public override int GetHashCode() => Category.GetHashCode(StringComparison.Ordinal);

    private bool Matches(string name)
    {
        int star = Category.IndexOf('*');
        return name.AsSpan().StartsWith(star < 0 ? Category : Category.AsSpan(0, star), StringComparison.OrdinalIgnoreCase)
            && (star < 0 || name.AsSpan().EndsWith(Category.AsSpan(star + 1), StringComparison.OrdinalIgnoreCase));
    }
}
