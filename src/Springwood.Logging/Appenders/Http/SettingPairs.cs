namespace Springwood.Logging.Shipping;

/// <summary>Reads names and values in the forms that the Java appenders have for them.</summary>
internal static class SettingPairs
{
    /// <summary>
    /// Lines of <c>name=value</c>, an object, or groups with a <c>name</c> and a <c>value</c>, also inside a plural.
    /// </summary>
    public static List<(string Name, string Value)> Read(PluginSettings owner, string setting) =>
        [.. owner.Sections(setting).SelectMany(Read)];

    public static List<(string Name, string Value)> Read(PluginSettings item)
    {
        if (item.Node.Text is { Length: > 0 } text)
        {
            return Split(item, text.Split('\n'), "=");
        }

        if (item.Node.Child("name") is not null && item.Node.Child("value") is not null)
        {
            item.Ignore("allowEmpty", "an empty value is left out");
            return [(item.RequiredText("name"), item.Text("value")!)];
        }

        return
        [
            .. item.AllSections().SelectMany(member =>
                member.Node.Children.Count > 0 ? Read(member) : [(member.Node.Name, member.Node.Text ?? "")]),
        ];
    }

    public static List<(string Name, string Value)> Split(PluginSettings owner, string[] lines, string separator)
    {
        List<(string, string)> pairs = [];
        foreach (string line in lines.Select(line => line.Trim()).Where(line => line is not ("" or ['/', '/', ..])))
        {
            if (line.Split(separator, 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } name, var value])
            {
                pairs.Add((name, value));
            }
            else
            {
                // Not quoted, since it may be a credential.
                owner.Error(null, $"each entry of {owner.Title} must be name{separator}value.");
            }
        }

        return pairs;
    }

    /// <summary>Compiles a value that is a pattern, without the exception that a layout would add at its end.</summary>
    public static PatternConverter Compile(PluginSettings owner, string name, string pattern)
    {
        try
        {
            return pattern.Length == 0 ? LiteralConverter.Empty : new PatternCompiler(pattern, owner.Layouts).Compile();
        }
        catch (PatternException exception)
        {
            owner.Error(null, $"bad pattern for {ConfigReport.Quote(name)} in {owner.Title}: {exception.Message}");
            return LiteralConverter.Empty;
        }
    }
}
