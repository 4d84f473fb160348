namespace Springwood.Logging.Layouts;

/// <summary>What a layout knows of the configuration around it.</summary>
internal sealed record LayoutEnvironment
{
    /// <summary>Is told of each read of what a reload can change.</summary>
    public EnvironmentUses? Uses { get; init; }

    public string ContextName
    {
        get => Uses?.Note(nameof(ContextName), field) ?? field;
        init;
    } = "default";

    /// <summary>The host's application name, for <c>%applicationName</c> and ECS.</summary>
    public string? ApplicationName
    {
        get => Uses?.Note(nameof(ApplicationName), field) ?? field;
        init;
    }

    /// <summary>The application's name, or with no host the program's.</summary>
    public string Service => ApplicationName ?? System.Reflection.Assembly.GetEntryAssembly()?.GetName().Name ?? ContextName;

    /// <summary>What tells this instance of the service from the others.</summary>
    public string Instance { get; init; } = Environment.MachineName;

    /// <summary>What <c>%relative</c> counts from.</summary>
    public DateTimeOffset StartTime { get; init; } = DateTimeOffset.UtcNow;

    public TimeZoneInfo Zone { get; init; } = TimeZones.Default;

    /// <summary>Whether <c>%clr</c> prints colour: the output is a terminal, and <c>NO_COLOR</c> is not set.</summary>
    public bool UsesColor { get; init; }

    /// <summary>The properties with <c>scope="context"</c>, which JSON encoders add to each event.</summary>
    public IReadOnlyDictionary<string, string> ContextProperties
    {
        get
        {
            Uses?.Note(nameof(ContextProperties), field.Count == 0 ? "" : string.Join('\0', field));
            return field;
        }

        init;
    } = new Dictionary<string, string>();

    /// <summary>Looks a property up as <c>${…}</c> does, for <c>%property</c>.</summary>
    public Func<string, string?> FindProperty
    {
        get
        {
            var find = field;
            return Uses is { } uses ? name => uses.Note("$" + name, find(name)) : find;
        }

        init;
    } = static _ => null;

    /// <summary>
    /// The words of <c>conversionRule</c>s, which come before the built-in ones. A value is a built-in word that the rule only
    /// renames (a string), or makes a user's converter (a <c>Func&lt;object&gt;</c>).
    /// </summary>
    public IReadOnlyDictionary<string, object> Words { get; init; } = new Dictionary<string, object>();

    /// <summary>The settings of each of those rules, as text.</summary>
    public IReadOnlyDictionary<string, string> Rules { private get; init; } = new Dictionary<string, string>();

    /// <summary>The evaluators at the top of the configuration, by name.</summary>
    public IReadOnlyDictionary<string, NamedEvaluator> Evaluators { private get; init; } =
        new Dictionary<string, NamedEvaluator>();

    /// <summary>The evaluator of a name, or null.</summary>
    public Predicate<LogEvent>? FindEvaluator(string name)
    {
        var evaluator = Evaluators.GetValueOrDefault(name);
        Uses?.Note("?" + name, evaluator?.Source);
        return evaluator?.Matches;
    }

    /// <summary>The rule for a word, or else the word itself.</summary>
    public object RuleFor(string word)
    {
        Uses?.Note("%" + word, Rules.GetValueOrDefault(word));
        return Words.GetValueOrDefault(word, word);
    }
}
