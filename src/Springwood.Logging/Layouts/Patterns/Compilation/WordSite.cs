using System.Globalization;

namespace Springwood.Logging.Layouts;

/// <summary>One use of a word in a pattern: all that its converter is built from.</summary>
internal sealed class WordSite(PatternCompiler compiler, WordNode node)
{
    public PatternCompiler Compiler => compiler;

    public LayoutEnvironment Environment => compiler.Environment;

    public WordNode Node => node;

    public IReadOnlyList<PatternOption> Options => node.Options;

    public string? FirstOption => Options.Count > 0 ? Options[0].Value : null;

    /// <summary>Whether the word has taken its group. One that has not may have none.</summary>
    public bool TookGroup { get; private set; }

    public IReadOnlyList<PatternNode> TakeGroup()
    {
        TookGroup = true;
        return node.Children ?? [];
    }

    public PatternConverter CompileGroup() => compiler.Compile(TakeGroup());

    /// <summary>The first option as a number, or <paramref name="fallback"/> when there is none.</summary>
    public int Number(int fallback, string expected) => FirstOption switch
    {
        null or "" => fallback,
        var text when int.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var number) => number,
        var text => throw Error($"%{node.Word} takes {expected}, not \"{text}\".", option: 0),
    };

    /// <summary>Whether any of the evaluators that the options from an index on name matches. Null if they name none.</summary>
    public Predicate<LogEvent>? Evaluators(int from)
    {
        Predicate<LogEvent>[] tests =
            [.. Options.Skip(from).Select(option => Environment.FindEvaluator(option.Value)).OfType<Predicate<LogEvent>>()];
        return tests.Length == 0 ? null : logEvent => Array.Exists(tests, test => test(logEvent));
    }

    /// <summary>The options from an index on that name no evaluator.</summary>
    public string[] OtherOptions(int from) =>
        [.. Options.Skip(from).Select(option => option.Value).Where(text => Environment.FindEvaluator(text) is null)];

    public PatternException Error(string message, int option = -1) =>
        new(message, option >= 0 && option < Options.Count ? Options[option].ValueStart : node.Position);
}
