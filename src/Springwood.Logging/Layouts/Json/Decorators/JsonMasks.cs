namespace Springwood.Logging.Layouts;

/// <summary>
/// The rules of <c>MaskingJsonGeneratorDecorator</c>: fields masked by their path, and text by a regular expression.
/// </summary>
internal sealed class JsonMasks
{
    private const string DefaultMask = "****";

    private static readonly string[] JavaOnly = ["fieldMasker", "valueMasker", "pathMaskSupplier", "valueMaskSupplier"];

    private readonly List<PathMask> _paths = [];
    private readonly List<(JavaRegex Regex, string Replacement)> _values = [];

    public bool IsEmpty => _paths.Count == 0 && _values.Count == 0;

    public void Read(PluginSettings decorator)
    {
        string mask = decorator.Text("defaultMask") ?? DefaultMask;
        var errors = decorator.Binding.Report.Errors;
        int count = _paths.Count + _values.Count;
        ReadPaths(decorator, mask);
        ReadValues(decorator, mask);
        decorator.Sections("pathMask").ToList().ForEach(rule => ReadPaths(rule, rule.Text("mask") ?? DefaultMask));
        decorator.Sections("valueMask").ToList().ForEach(rule => ReadValues(rule, rule.Text("mask") ?? DefaultMask));
        foreach (var masker in JavaOnly.SelectMany(decorator.Sections))
        {
            masker.SkipRest();
            masker.Error(null, $"{masker.Title} names the unknown class {ConfigReport.Quote(masker.Node.Class ?? "")}. "
                + "Give its rules as \"path\" and \"value\".");
        }

        if (count == _paths.Count + _values.Count && errors == decorator.Binding.Report.Errors)
        {
            decorator.Warn(null, $"{decorator.Title} masks nothing. Give it a \"path\" or a \"value\".");
        }
    }

    /// <summary>What stands for the whole value at a path of names and indexes, or null if it is shown.</summary>
    public string? MaskAt(List<string> path)
    {
        foreach (var (steps, isAbsolute, mask) in _paths)
        {
            int start = path.Count - steps.Length;
            bool matches = start == 0 || (start > 0 && !isAbsolute);
            for (int i = 0; matches && i < steps.Length; i++)
            {
                matches = steps[i] == "*" || steps[i] == path[start + i];
            }

            if (matches)
            {
                return mask;
            }
        }

        return null;
    }

    /// <summary>The text with each match masked. If a regular expression runs out of time, none of the text is shown.</summary>
    public string Mask(string text)
    {
        foreach (var (regex, replacement) in _values)
        {
            text = regex.Replace(text, replacement) ?? DefaultMask;
        }

        return text;
    }

    // The plural holds a list with commas, in which "\," is a comma. In settings it is an array, and so one node for each item.
    private static IEnumerable<string> Items(PluginSettings settings, string name) =>
        from item in settings.Sections(name)
        let text = item.Node.Text ?? ""
        from part in item.Node.Is(name) || item.Node.Place.Line == 0 && char.IsAsciiDigit(item.Node.Place.Source[^1])
            ? [text]
            : text.Replace(@"\,", "\0").Split(',', StringSplitOptions.TrimEntries).Select(part => part.Replace('\0', ','))
        where part.Length > 0
        select part;

    private void ReadPaths(PluginSettings settings, string mask) => _paths.AddRange(
        from path in Items(settings, "path")
        let steps = path.Trim('/').Split('/').Select(step => step.Replace("~1", "/").Replace("~0", "~"))
        select new PathMask([.. steps], path[0] == '/', mask));

    private void ReadValues(PluginSettings settings, string mask)
    {
        foreach (string pattern in Items(settings, "value"))
        {
            try
            {
                var regex = JavaRegex.Parse(pattern);
                _values.Add((regex, regex.ParseReplacement(mask)));
            }
            catch (PatternException exception)
            {
                settings.Error("value", $"bad value {ConfigReport.Quote(pattern)} in {settings.Title}: {exception.Message}");
            }
        }
    }

    private sealed record PathMask(string[] Steps, bool IsAbsolute, string Mask);
}
