using System.Text.Json;

namespace Springwood.Logging.Layouts;

/// <summary>Reads a JSON object: <c>customFields</c>, or the pattern provider's, whose strings are patterns.</summary>
internal sealed class JsonTemplate(PluginSettings settings, string setting, bool hasPatterns, bool omitsEmpty = false)
{
    private const int MaxDepth = 32;

    public void AddTo(JsonObjectBuilder fields)
    {
        if (settings.Node.Child(setting) is { Children.Count: > 0 })
        {
            AddSection(settings.Section(setting)!, fields);
            return;
        }

        if (settings.Text(setting) is not { } text || string.IsNullOrWhiteSpace(text))
        {
            return;
        }

        try
        {
            var options = new JsonDocumentOptions
            {
                MaxDepth = MaxDepth,
                AllowTrailingCommas = true,
                CommentHandling = JsonCommentHandling.Skip,
            };
            var root = JsonElement.Parse(text, options);
            AddMembers(root.ValueKind == JsonValueKind.Object ? root : throw new JsonException("It is no object."), fields);
        }
        catch (Exception e) when (e is JsonException or InvalidOperationException)
        {
            var line = e is JsonException { LineNumber: > 0 and var number } ? $" In its line {number + 1}:" : "";
            settings.Error(setting, $"\"{setting}\" of {settings.Title} must be a JSON object, such as {{\"app\":\"shelter\"}}."
                + $"{line} {e.Message.Split(" LineNumber:")[0]}");
        }
    }

    // In appsettings.json the object is written as a section, whose values are all text.
    private void AddSection(PluginSettings section, JsonObjectBuilder fields)
    {
        foreach (var member in section.AllSections())
        {
            if (member.Node.Children.Count > 0)
            {
                fields.Nest(member.Node.Name, inner => AddSection(member, inner));
            }
            else
            {
                Add(fields, member.Node.Name, OfText(member.Node.Text ?? ""));
            }
        }
    }

    private JsonObjectBuilder AddMembers(JsonElement element, JsonObjectBuilder fields) =>
        element.EnumerateObject().Aggregate(fields, (all, member) => Add(all, member.Name, Of(member.Value)));

    private JsonObjectBuilder Add(JsonObjectBuilder fields, string name, PatternConverter value) =>
        omitsEmpty ? fields.AddOptional(name, value) : fields.Add(name, value);

    private PatternConverter Of(JsonElement element) => element.ValueKind switch
    {
        JsonValueKind.Object => AddMembers(element, new JsonObjectBuilder()).Build(),
        JsonValueKind.Array => JsonValues.Array(element.EnumerateArray().Select(Of)),
        JsonValueKind.String => OfText(element.GetString()!),
        _ => new LiteralConverter(element.GetRawText()),
    };

    private PatternConverter OfText(string text)
    {
        if (!hasPatterns)
        {
            return JsonValues.Constant(text);
        }

        if (text is not ['#', .., '}'] || text.Split('{', 2) is not [[_, _, ..] head, var rest] || !head[1..].All(char.IsLetter))
        {
            return JsonValues.String(Compile(text.StartsWith(@"\#", StringComparison.Ordinal) ? text[1..] : text));
        }

        var operation = head[1..];
        if (TypedValueConverter.Names.Contains(operation))
        {
            return new TypedValueConverter(operation, Compile(rest[..^1]));
        }

        settings.Error(setting, $"There is no operation \"{head}\".{ConfigReport.Suggest(operation, TypedValueConverter.Names)}");
        return JsonValues.Constant("");
    }

    private PatternConverter Compile(string pattern)
    {
        try
        {
            var compiler = new PatternCompiler(pattern, settings.Layouts with { UsesColor = false });
            var converter = compiler.Compile();
            compiler.Warnings.ForEach(warning => settings.Warn(setting, Describe(warning)));
            return converter;
        }
        catch (PatternException e)
        {
            settings.Error(setting, Describe(e));
            return LiteralConverter.Empty;
        }

        string Describe(PatternException e) => $"In {ConfigReport.Quote(pattern)}, at character {e.Position + 1}: {e.Message}";
    }
}
