using System.Diagnostics;
using System.Globalization;
using Springwood.Context;
using Springwood.Logging.Diagnosis;

namespace Springwood;

/// <summary>A rule that lowers the level for the work that has one context value, such as one user's requests.</summary>
public sealed record LogTarget
{
    private readonly long? _number;

    /// <summary>Makes a rule. It takes effect through <see cref="LogEngine.AddTarget"/>.</summary>
    public LogTarget(string key, string value, LogLevel level = LogLevel.Debug)
    {
        ArgumentException.ThrowIfNullOrEmpty(key);
        ArgumentNullException.ThrowIfNull(value);
        (Key, Value, Level) = (key, value, level);
        _number = long.TryParse(value, CultureInfo.InvariantCulture, out long number)
            && value == number.ToString(CultureInfo.InvariantCulture)
            ? number
            : null;
    }

    /// <summary>The context key.</summary>
    public string Key { get; }

    /// <summary>The value's text, which must be equal in whole and in letter case.</summary>
    public string Value { get; }

    /// <summary>The lowest level that is written for that work.</summary>
    public LogLevel Level { get; }

    /// <summary>The logger that it applies to, with all under it. By default, every logger.</summary>
    public string? Logger { get; init; }

    /// <summary>
    /// When it ends. The engine sets this as it takes the rule; it is null only for a configured rule with no end.
    /// </summary>
    public DateTimeOffset? Until { get; init; }

    /// <summary>Whether the configuration has it, so that it cannot be removed from code.</summary>
    public bool IsConfigured { get; internal init; }

    /// <summary>The duration that the configuration gives it, from when it first appears there.</summary>
    internal TimeSpan? For { get; init; }

    internal TargetUse Use { get; init; } = new();

    /// <summary>Whether the value can change while the context stays the same.</summary>
    internal bool ReadsActivity => Key is "traceId" or "trace_id" or "spanId" or "span_id";

    internal bool Matches(LogContext context, Activity? activity)
    {
        int index = context.IndexOf(Key);
        if (index < 0)
        {
            // Only the framework's scopes have keys with a capital that are not listed, and reading them is dear.
            string? found = char.IsAsciiLetterUpper(Key[0])
                ? context.GetText(Key)
                : ActivityIds.Find(activity ?? Activity.Current, Key);
            Use.NoteKey(isPresent: found is not null);
            return found == Value;
        }

        Use.NoteKey(isPresent: true);
        ref readonly var entry = ref context.Entries[index];
        return entry.Value switch
        {
            string text => text == Value,
            int number => number == _number,
            long number => number == _number,
            _ => (entry.IsRedacted ? Convert.ToString(entry.Value, CultureInfo.InvariantCulture) : context.GetText(Key)) == Value,
        };
    }
}
