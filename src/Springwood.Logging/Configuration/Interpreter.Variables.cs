namespace Springwood.Logging.Configuration;

internal sealed partial class Interpreter
{
    private static readonly string[] Scopes = ["local", "context", "system"];

    private void DefineProperty(ConfigNode node)
    {
        node = node with { Children = [.. node.Children.Select(child => child.Is("value") ? Undoubled(child) : child)] };
        var values = Read(node, "name", "value", "scope", "file", "resource", "optional");
        if (values.ContainsKey("file") || values.ContainsKey("resource"))
        {
            var file = Locate(node, values);
            foreach (var (name, value) in file is null ? [] : PropertiesFile.Read(file, _report))
            {
                Set(node, values, name, value);
            }
        }
        else if (Require(node, values, "name") is { } name)
        {
            string? value = values.GetValueOrDefault("value") ?? (node.Text is null ? null : Expand(node.Text, node.Place));
            Set(node, values, name, value ?? Require(node, values, "value"));
        }
    }

    /// <summary>
    /// Logback 1.2 takes one backslash off in a property's value, so files for it write <c>\\d</c> and <c>\\(</c>. Others write
    /// <c>\d</c>. A value tells which it is: the first kind has no lone backslash but that of <c>\n</c>, <c>\r</c> or <c>\t</c>.
    /// </summary>
    private static ConfigNode Undoubled(ConfigNode value)
    {
        if (value is not { Text: { } text, Place.Line: > 0 })
        {
            return value;
        }

        string[] parts = text.Split(@"\\");
        bool hasLone = parts.Any(part => part.Split('\\').Skip(1).Any(rest => rest is not ['n' or 'r' or 't', ..]));

        // Beside a lone \n, a doubled one is a replacement that shows a line break.
        bool showsBreaks = parts.Any(part => part.Contains('\\')) && parts.Skip(1).All(part => part is ['n' or 'r' or 't', ..]);
        bool isShare = text.StartsWith(@"\\", StringComparison.Ordinal) && !text.StartsWith(@"\\\\", StringComparison.Ordinal);
        return hasLone || showsBreaks || isShare ? value : value with { Text = string.Join('\\', parts) };
    }

    private void DefineSpringProperty(ConfigNode node)
    {
        var values = Read(node, "name", "source", "defaultValue", "scope");
        if (Require(node, values, "name") is { } name && Require(node, values, "source") is { } source)
        {
            Set(node, values, name,
                Variables.Observed(source, _spring.Property(source) ?? values.GetValueOrDefault("defaultValue")));
        }
    }

    private void DefineTimestamp(ConfigNode node)
    {
        var values = Read(node, "key", "datePattern", "timeReference", "scope");
        if (Require(node, values, "key") is not { } key || Require(node, values, "datePattern") is not { } pattern)
        {
            return;
        }

        try
        {
            Set(node, values, key, DateFormat.Parse(pattern, TimeZones.Default).Format(_sources.StartTime));
        }
        catch (PatternException exception)
        {
            _report.Error(node.Place, $"bad datePattern (at character {exception.Position + 1}): {exception.Message}");
        }
    }

    private void Define(ConfigNode node)
    {
        var values = Read(node, "name", "scope", "path", "resource");
        string? Exists(ConfigFile? file) => file is null ? "false" : "true";
        string? value = SimpleClassOf(node) switch
        {
            "FileExistsPropertyDefiner" => Path.Exists(Require(node, values, "path")) ? "true" : "false",
            "ResourceExistsPropertyDefiner" => Exists(_files.Resource(Require(node, values, "resource") ?? "", node.Place)),
            "CanonicalHostNamePropertyDefiner" => Environment.MachineName,
            _ => null,
        };
        if (value is null)
        {
            ReportUnknownClass(
                node, "FileExistsPropertyDefiner", "ResourceExistsPropertyDefiner", "CanonicalHostNamePropertyDefiner");
        }

        Set(node, values, Require(node, values, "name") ?? "", value);
    }

    private void Import(ConfigNode node)
    {
        if (node.Class is { } name)
        {
            _imports[name[(name.LastIndexOf('.') + 1)..]] = name;
        }
        else
        {
            _report.Error(node.Place, "<import> needs a class.");
        }
    }

    private void Set(ConfigNode node, Dictionary<string, string> values, string name, string? value)
    {
        string? scope = values.GetValueOrDefault("scope");
        if (scope is not null && !Scopes.Contains(scope, StringComparer.OrdinalIgnoreCase))
        {
            _report.Warn(
                node.Place, $"{ConfigReport.Quote(scope)} is no scope, so it is local.{ConfigReport.Suggest(scope, Scopes)}");
        }

        if (value is not null)
        {
            Variables.Set(name, value, scope);
        }
    }
}
