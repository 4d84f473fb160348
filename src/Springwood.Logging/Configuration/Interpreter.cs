namespace Springwood.Logging.Configuration;

/// <summary>
/// Reads a configuration from top to bottom: defines its variables, decides its conditions and follows its includes. What is left
/// are the nodes that describe the pipeline.
/// </summary>
internal sealed partial class Interpreter
{
    public const int MaxIncludeDepth = 16;
    public const int MaxIncludes = 256;

    private const long MaxTotalLength = 32 * 1024 * 1024;

    // Each one compares a name with all the others.
    private const int MaxSuggestions = 200;

    private readonly ConfigSources _sources;
    private readonly ConfigFiles _files;
    private readonly SpringEnvironment _spring;
    private readonly Dictionary<string, string> _imports = [];
    private readonly List<ConfigFile> _reading = [];
    private ConfigReport _report;
    private string? _siftKey;
    private bool _sawUndefined;
    private int _undefined;
    private int _includes;
    private long _totalLength;

    public Interpreter(ConfigSources sources, ConfigFiles files, ConfigReport report)
    {
        (_sources, _files, _report, _spring) = (sources, files, report, new SpringEnvironment(sources));
        Variables = new VariableScope(sources, _spring);
    }

    /// <summary>The elements that are used up here.</summary>
    public static IReadOnlyList<string> Words { get; } =
        ["property", "variable", "springProperty", "timestamp", "define", "contextName", "import", "include", "if",
            "springProfile"];

    public VariableScope Variables { get; }

    /// <summary>Where the main file's first element is, once it has been read.</summary>
    public ConfigPlace? RootPlace { get; private set; }

    /// <summary>The top-level nodes of a file and of others after it.</summary>
    public List<ConfigNode> Run(ConfigFile? main, IEnumerable<ConfigNode> others)
    {
        var output = new List<ConfigNode>();
        var postponed = new List<Postponed>();
        void Emit(ConfigNode node)
        {
            // As in logback, an appender may use a variable that is defined further down.
            var (report, trial) = (_report, new ConfigReport());
            (_report, _sawUndefined) = (trial, false);
            output.Add(Resolve(node));
            _report = report;
            if (_sawUndefined)
            {
                postponed.Add(new(output.Count - 1, node));
            }
            else
            {
                trial.Messages.ToList().ForEach(report.Add);
            }
        }

        if (main is not null)
        {
            ReadFile(main, Emit);
        }

        Walk(others, Emit);
        foreach (var late in postponed)
        {
            output[late.At] = Resolve(late.Node);
        }

        return output;
    }

    private void Walk(IEnumerable<ConfigNode> nodes, Action<ConfigNode> emit, bool isTopLevel = true)
    {
        bool? pending = null;
        foreach (var node in nodes)
        {
            bool? condition = pending;
            pending = null;
            switch (node.Name.ToUpperInvariant())
            {
                case "PROPERTY" or "VARIABLE" or "SUBSTITUTIONPROPERTY": DefineProperty(node); break;
                case "SPRINGPROPERTY": DefineSpringProperty(node); break;
                case "TIMESTAMP" when isTopLevel || node.Child("key") is not null: DefineTimestamp(node); break;
                case "DEFINE": Define(node); break;
                case "CONTEXTNAME" when isTopLevel: Variables.ContextName = Expand(node.Text ?? "", node.Place); break;
                case "IMPORT": Import(node); break;
                case "INCLUDE" when isTopLevel || node.Text is null: Include(node, emit, isTopLevel); break;
                case "PROPERTIESCONFIGURATOR" when isTopLevel: IncludeLevels(node, emit); break;
                case "PARAM" when node.TextOf("name") is { Length: > 0 } setting && node.Child("value") is { } value:
                    emit(new ConfigNode(setting, node.Place) { Text = value.Text });
                    break;
                case "CONDITION": pending = DecideCondition(node); break;
                case "IF": Walk(ChooseBranch(node, condition), emit, isTopLevel); break;
                case "SPRINGPROFILE": Walk(ChooseProfile(node), emit, isTopLevel); break;
                default: emit(node); break;
            }
        }
    }

    private ConfigNode Resolve(ConfigNode node)
    {
        // Inside "properties", as Elasticsearch's appender has them, a property is a setting and no variable.
        var given = node.Is("properties")
            ? node.Children.Select(child => child.Is("property") ? child with { Name = "field" } : child)
            : node.Children;
        var children = new List<ConfigNode>();
        Walk(given, child => children.Add(child.Is("sift") ? child : Resolve(child)), isTopLevel: false);
        for (int i = 0; i < children.Count; i++)
        {
            if (children[i].Is("sift"))
            {
                string? outer = _siftKey;
                _siftKey = SiftKeyOf(children);
                children[i] = Resolve(children[i]);
                _siftKey = outer;
            }
        }

        string? text = node.Text is null ? null : Expand(node.Text, node.Place);
        text = text is not null && node.Is("converterClass") ? _imports.GetValueOrDefault(text, text) : text;
        var textPlace = text == node.Text ? node.TextPlace : null;
        return node with { Text = text, TextPlace = textPlace, Class = ClassOf(node), Children = children };
    }

    /// <summary>The variable that a template has its value under; empty if a user's class alone knows the name.</summary>
    private static string SiftKeyOf(List<ConfigNode> settings)
    {
        var discriminator = settings.FindLast(child => child.Is("discriminator"));
        bool isByContext = (discriminator?.Class ?? discriminator?.Text)?.Split('.')[^1]
            .StartsWith("ContextBased", StringComparison.OrdinalIgnoreCase) != false;
        return (discriminator?.Children ?? settings).LastOrDefault(child => child.Is("key"))?.Text
            ?? (isByContext ? "contextName" : "");
    }

    private string? FindOrSifted(string name) =>
        name.Length > 0 && name == _siftKey ? ConfigNode.SiftedValue : Variables.Find(name);

    private string? ClassOf(ConfigNode node) =>
        node.Class is null ? null : Expand(node.Class, node.Place) is var name ? _imports.GetValueOrDefault(name, name) : null;

    private string Expand(string text, ConfigPlace place)
    {
        try
        {
            if (_siftKey is "")
            {
                Substitution.Apply(text, Variables.Find, name => _siftKey = _siftKey is "" ? name : _siftKey);
            }

            string result = _totalLength > MaxTotalLength ? "" : Substitution.Apply(
                text, FindOrSifted, name => ReportUndefined(name, place));
            _totalLength += result.Length + 16;
            return _totalLength <= MaxTotalLength
                ? result
                : throw new FormatException("the whole configuration expands to over 32 MB");
        }
        catch (FormatException exception)
        {
            _report.Error(place, exception.Message + ".");
            return text.Replace("${", "{", StringComparison.Ordinal);
        }
    }

    private void ReportUndefined(string name, ConfigPlace place)
    {
        _sawUndefined = true;
        var candidates = ++_undefined <= MaxSuggestions ? Variables.Names : [];
        string advice = name.Split(':', 2) is [var key, var fallback] ? $" A default is written ${{{key}:-{fallback}}}."
            : ConfigReport.Suggest(name, candidates) is { Length: > 0 } nearest ? nearest
            : $" Define it, or give a default: ${{{name}:-value}}.";
        _report.Warn(
            place, $"the variable {ConfigReport.Quote(name)} is not defined, and stands as \"{name}_IS_UNDEFINED\".{advice}");
    }

    /// <summary>The settings of an element that is used up here. Those that it does not have are reported.</summary>
    private Dictionary<string, string> Read(ConfigNode node, params string[] names)
    {
        var values = new Dictionary<string, string>();
        foreach (var child in node.Children)
        {
            if (Array.Find(names, child.Is) is { } name)
            {
                values[name] = Expand(child.Text ?? "", child.Place);
            }
            else
            {
                _report.Warn(
                    child.Place, $"<{node.Name}> has no property \"{child.Name}\".{ConfigReport.Suggest(child.Name, names)}");
            }
        }

        return values;
    }

    private string? Require(ConfigNode node, Dictionary<string, string> values, string name)
    {
        if (values.GetValueOrDefault(name) is { Length: > 0 } value)
        {
            return value;
        }

        _report.Error(node.Place, $"<{node.Name}> needs a \"{name}\".");
        return null;
    }

    private void ReportUnknownClass(ConfigNode node, params string[] known) => _report.Error(
        node.Place,
        node.Class is null ? $"<{node.Name}> needs a class, one of: {string.Join(", ", known)}."
            : $"<{node.Name}> names the unknown class {ConfigReport.Quote(ClassOf(node)!)}. "
                + $"Known here: {string.Join(", ", known)}.");

    private string? SimpleClassOf(ConfigNode node) => ClassOf(node)?.Split('.')[^1];

    private sealed record Postponed(int At, ConfigNode Node);
}
