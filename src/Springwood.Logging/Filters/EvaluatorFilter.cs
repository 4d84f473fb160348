namespace Springwood.Logging.Filters;

/// <summary>Matches where an expression over the event holds.</summary>
internal sealed class EvaluatorFilter(PluginSettings settings) : MatchingFilter(settings)
{
    // In settings the expression may stand on the filter itself.
    private readonly Term _test = Read(settings.Section("evaluator") ?? settings);

    protected override string Test => "if its evaluator matches";

    protected override bool Matches(LogEvent logEvent) => _test.Holds(logEvent);

    /// <summary>The root's environment, with the evaluators at its top level, which patterns name.</summary>
    public static LayoutEnvironment ReadNamed(PluginSettings root)
    {
        var evaluators = new Dictionary<string, NamedEvaluator>();
        foreach (var evaluator in root.Sections("evaluator"))
        {
            var uses = new EnvironmentUses();
            evaluator.Layouts = evaluator.Layouts with { Uses = uses };
            var test = Read(evaluator);
            evaluators[evaluator.RequiredText("name")] = new(test.Holds, evaluator.Node.Fingerprint() + uses.Close());
        }

        return root.Layouts with { Evaluators = evaluators };
    }

    public static Term Read(PluginSettings evaluator)
    {
        evaluator.Text("name");
        switch (evaluator.Node.Is("evaluator") ? evaluator.Node.Class?.Split('.')[^1] : null)
        {
            case null or "JaninoEventEvaluator" or "GEventEvaluator":
                return Compile(evaluator);
            case "ExceptionMatchEvaluator":
                string className = evaluator.RequiredText("exceptionClass");
                return Term.Test(e => EventVocabulary.IsInstance(e!.Exception, className));
            case "OnErrorEvaluator":
                return Term.Test(e => e!.Level >= LogLevel.Error);
            case "OnMarkerEvaluator":
                var markers = evaluator.Texts("marker");
                return Term.Test(e => markers.Contains(e!.EventId.Name));
            default:
                evaluator.SkipRest();
                evaluator.Binding.Report.UnknownClass(
                    evaluator.Node.Place,
                    $"{evaluator.Title} names the unknown class {ConfigReport.Quote(evaluator.Node.Class!)}. "
                    + "Known here: JaninoEventEvaluator, OnErrorEvaluator, OnMarkerEvaluator, ExceptionMatchEvaluator. "
                    + "For more, write a LogFilter.");
                return Term.Test(_ => false);
        }
    }

    private static Term Compile(PluginSettings evaluator)
    {
        List<TermMember> vocabulary =
        [
            .. TextVocabulary.WithProperties(evaluator.Layouts.FindProperty),
            .. evaluator.Sections("matcher").Select(ReadMatcher),
            .. EventVocabulary.Members,
            new(TermType.Matcher, "matches", [TermType.Text], TermType.Boolean, (regex, a) =>
                a[0] is string text && TextVocabulary.Finds((JavaRegex)regex!, text)),
        ];
        string expression = evaluator.RequiredText("expression");
        try
        {
            return ExpressionParser.Compile(expression.Length > 0 ? expression : "false", vocabulary);
        }
        catch (FormatException exception)
        {
            evaluator.Error("expression", $"bad expression {ConfigReport.Quote(expression)}: {exception.Message}");
            return Term.Test(_ => false);
        }
    }

    private static TermMember ReadMatcher(PluginSettings matcher)
    {
        JavaRegex? regex = null;
        try
        {
            regex = JavaRegex.Parse((matcher.Flag("caseSensitive", true) ? "" : "(?i)") + matcher.RequiredText("regex"));
        }
        catch (PatternException exception)
        {
            matcher.Error("regex", $"bad regex in {matcher.Title}: {exception.Message}");
        }

        return new TermMember(null, matcher.RequiredText("name"), null, TermType.Matcher, (_, _) => regex);
    }
}
