namespace Springwood.Logging.Configuration;

internal sealed partial class Interpreter
{
    private IReadOnlyList<ConfigNode> ChooseBranch(ConfigNode node, bool? earlierCondition)
    {
        foreach (var stray in node.Children.Where(child => !child.Is("condition") && !child.Is("then") && !child.Is("else")))
        {
            _report.Warn(stray.Place, $"<if> has no property \"{stray.Name}\". Put it inside <then> or <else>.");
        }

        bool? holds = node.Child("condition") is not { } condition ? earlierCondition
            : condition.Class is null ? Decide(Expand(condition.Text ?? "", condition.Place), condition.Place)
            : DecideCondition(condition);
        if (holds is null)
        {
            _report.Error(node.Place, "<if> needs a condition, as an attribute or as the element before it.");
        }

        return node.Child(holds == true ? "then" : "else")?.Children ?? [];
    }

    private bool DecideCondition(ConfigNode node)
    {
        var values = Read(node, "expression", "key", "value");
        switch (SimpleClassOf(node))
        {
            case "ExpressionPropertyCondition":
                return Require(node, values, "expression") is { } expression && Decide(expression, node.Place);
            case "IsPropertyDefinedCondition":
                return Variables.Find(Require(node, values, "key") ?? "") is not null;
            case "IsPropertyNullCondition":
                return Variables.Find(Require(node, values, "key") ?? "") is null;
            case "PropertyEqualityCondition":
                return Variables.Find(Require(node, values, "key") ?? "") == values.GetValueOrDefault("value", "");
            default:
                ReportUnknownClass(
                    node, "ExpressionPropertyCondition", "IsPropertyDefinedCondition", "IsPropertyNullCondition",
                    "PropertyEqualityCondition");
                return false;
        }
    }

    private bool Decide(string expression, ConfigPlace place)
    {
        try
        {
            if (expression.Contains(ConfigNode.SiftedValue, StringComparison.Ordinal)
                || (_siftKey is { Length: > 0 } && expression.Contains($"(\"{_siftKey}\")", StringComparison.Ordinal)))
            {
                _report.Warn(place, $"a condition is decided once, so it does not see the sifted value of \"{_siftKey}\". "
                    + "Use an MDCFilter or an EvaluatorFilter on the appender.");
            }

            return ExpressionParser.Compile(expression, TextVocabulary.WithProperties(Variables.Find)).Holds(null);
        }
        catch (Exception exception) when (exception is FormatException or PatternException)
        {
            _report.Error(place, $"bad condition {ConfigReport.Quote(expression)}: {exception.Message}");
            return false;
        }
    }

    private IEnumerable<ConfigNode> ChooseProfile(ConfigNode node)
    {
        // The first is the attribute; a later one is a setting of the element that the profile stands in.
        var name = node.Children.FirstOrDefault(child => child.Is("name"));
        string expression = Expand(name?.Text ?? "", node.Place);
        if (string.IsNullOrWhiteSpace(expression))
        {
            _report.Warn(node.Place, "<springProfile> names no profile, so what it holds is passed over. Give it a \"name\".");
            return [];
        }

        try
        {
            return ProfileExpression.Matches(expression, _spring.Profiles)
                ? node.Children.Where(c => !ReferenceEquals(c, name))
                : [];
        }
        catch (FormatException exception)
        {
            _report.Error(node.Place, $"bad profile expression {ConfigReport.Quote(expression)}: {exception.Message}.");
            return [];
        }
    }
}
