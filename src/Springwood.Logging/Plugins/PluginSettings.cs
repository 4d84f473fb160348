namespace Springwood.Logging;

/// <summary>
/// The settings of one appender, encoder, filter or part of one, from whichever form of configuration. Names match in any letter
/// case. A bad value is reported with its place and the read returns the default, so that one pass finds every mistake; a
/// setting that nothing reads is reported too.
/// </summary>
public sealed partial class PluginSettings
{
    private readonly HashSet<string> _asked = [];
    private readonly HashSet<ConfigNode> _read = new(ReferenceEqualityComparer.Instance);

    internal PluginSettings(ConfigNode node, string title, Binding binding, LayoutEnvironment layouts)
    {
        Node = node;
        Title = title;
        Binding = binding;
        Layouts = layouts;
        binding.Track(this);
    }

    /// <summary>What messages call this plugin, as in <c>appender "FILE"</c>.</summary>
    public string Title { get; }

    /// <summary>The configuration's <c>contextName</c>.</summary>
    public string ContextName => Layouts.ContextName;

    /// <summary>The host's application name, if there is a host.</summary>
    public string? ApplicationName => Layouts.ApplicationName;

    /// <summary>Whether this is <c>springwood check</c>, which starts nothing and may run far from the application.</summary>
    public bool IsCheck => Binding.IsCheck;

    internal ConfigNode Node { get; }

    /// <summary>The settings that this is a group of.</summary>
    internal PluginSettings? Owner { get; init; }

    internal Credentials Credentials => Owner?.Credentials ?? (field ??= new Credentials(Node));

    /// <summary>The package that the application needs for this plugin, and may lack.</summary>
    internal string? MissingPackage { get; set; }

    internal Binding Binding { get; }

    /// <summary>The environment of layouts in this plugin. Set it before reading them.</summary>
    internal LayoutEnvironment Layouts { get; set; }

    /// <summary>The names of the settings that have been asked for.</summary>
    internal IReadOnlySet<string> Asked => _asked;

    /// <summary>Whether a setting is given.</summary>
    public bool Has(string name)
    {
        _asked.Add(name);
        return Node.Child(name) is not null;
    }

    /// <summary>A setting's text, or null.</summary>
    public string? Text(string name) => Find(name) is { } node ? TextOf(node) : null;

    /// <summary>A setting's text. If it is missing or empty, that is an error.</summary>
    public string RequiredText(string name)
    {
        string? text = Text(name);
        if (string.IsNullOrEmpty(text))
        {
            Error(name, $"{Title} needs a \"{name}\".");
        }

        return text ?? "";
    }

    /// <summary>The texts of a setting that may be repeated, or be a list under its plural.</summary>
    public IReadOnlyList<string> Texts(string name) => [.. FindAll(name).Select(TextOf)];

    /// <summary>A group of settings, or null.</summary>
    public PluginSettings? Section(string name) => Find(name) is { } node ? Open(node) : null;

    /// <summary>The groups of a setting that may be repeated.</summary>
    public IReadOnlyList<PluginSettings> Sections(string name) => [.. FindAll(name).Select(Open)];

    /// <summary>A plugin inside this one, or null if there is none or it has an error.</summary>
    /// <param name="name">The setting.</param>
    /// <param name="defaultClass">The class to use if the setting names none.</param>
    public T? Plugin<T>(string name, string? defaultClass = null)
        where T : class => Find(name) is { } node ? Binding.Create<T>(node, TitleOf(node), Layouts, defaultClass) : null;

    /// <summary>The plugins of a setting that may be repeated.</summary>
    public IReadOnlyList<T> Plugins<T>(string name)
        where T : class => [.. FindAll(name).Select(node => Binding.Create<T>(node, TitleOf(node), Layouts, null)).OfType<T>()];

    /// <summary>A service from the container. The plugin must be registered as one that needs services.</summary>
    public T Service<T>()
        where T : notnull => OptionalService<T>() ?? throw new InvalidOperationException(
            Binding.Services is null
                ? $"it needs a {typeof(T).Name}, and there is no container. Use AddSpringwood(), or set LogEngineOptions.Services"
                : $"it needs a {typeof(T).Name}, and the container has none. Register one");

    /// <summary>A service from the container, or null.</summary>
    public T? OptionalService<T>() => Binding.Services?.GetService(typeof(T)) is T service ? service
        : typeof(T) == typeof(TimeProvider) ? (T)(object)Binding.Time
        : default;

    /// <summary>Reports an error at a setting, or with no name at the plugin. It stops the start.</summary>
    public void Error(string? name, string text) => Binding.Report.Error(PlaceOf(name), text);

    /// <summary>
    /// Reports a note at a setting, or with no name at the plugin. It is shown by a check and with <c>debug</c>.
    /// </summary>
    public void Note(string? name, string text) => Binding.Report.Note(PlaceOf(name), text);

    /// <summary>
    /// Says that a value is a credential, which a shipping appender's failures must not show. Those under the usual names, such
    /// as <c>password</c> and <c>token</c>, and those in a URL are known without this.
    /// </summary>
    public void Conceal(string? value)
    {
        Credentials.Add(value);
        Binding.OnConceal?.Invoke(value);
    }

    /// <summary>A text, such as a client library's objection, with this plugin's credentials masked.</summary>
    public string HideCredentials(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        return Credentials.Hide(text);
    }

    /// <summary>Whether a setting has a sifting appender's value in it, so that its text is not final.</summary>
    public bool IsSifted(string name) => ConfigNode.IsSifted(Node.TextOf(name));

    /// <summary>The values of a setting that holds several by name: repeated <c>name=value</c> texts, or an object.</summary>
    public IReadOnlyDictionary<string, string> NamedValues(string name)
    {
        var values = new Dictionary<string, string>();
        foreach (var item in Sections(name))
        {
            if (item.Node.Text?.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } key, var value])
            {
                values[key] = value;
            }
            else if (item.Node.Text is { Length: > 0 } || item.Node.Children.Any(child => child.Text is null))
            {
                // Not quoted, since it may be a credential.
                item.Error(null, $"each \"{name}\" of {Title} must be name=value.");
            }

            foreach (var member in item.AllSections())
            {
                values[member.Node.Name] = member.Node.Text ?? "";
            }
        }

        foreach (var secret in values.Where(pair => Credentials.IsSecretName(name) || Credentials.IsSecretName(pair.Key)))
        {
            Conceal(secret.Value);
        }

        return values;
    }

    /// <summary>Reports a warning at a setting, or with no name at the plugin.</summary>
    public void Warn(string? name, string text) => Binding.Report.Warn(PlaceOf(name), text);

    /// <summary>Accepts a setting that has no effect, with a note that gives the reason.</summary>
    public void Ignore(string name, string reason)
    {
        foreach (var node in FindAll(name))
        {
            Binding.Report.Note(node.Place, $"\"{node.Name}\" has no effect: {reason}.");
        }
    }

    /// <summary>
    /// Which of some classes this group names, by the last part of the name. Null if it names none, and an error if another.
    /// </summary>
    public string? KnownClass(params string[] known)
    {
        string? found = Array.Find(known, name => name.Equals(Node.Class?.Split('.')[^1], StringComparison.OrdinalIgnoreCase));
        if (found is null && Node.Class is not null)
        {
            SkipRest();
            Binding.Report.UnknownClass(
                Node.Place,
                $"{Title} names the unknown class {ConfigReport.Quote(Node.Class)}. Known here: {string.Join(", ", known)}.");
        }

        return found;
    }

    /// <summary>Reports an error at a position, from 0, inside a setting's text.</summary>
    internal void ErrorInText(string name, int position, string text)
    {
        var place = Node.Child(name)?.TextPlace is { } start ? start with { Column = start.Column + position } : PlaceOf(name);
        Binding.Report.Error(place, text);
    }

    /// <summary>Every setting in order, for a group whose names are not known beforehand.</summary>
    internal IReadOnlyList<PluginSettings> AllSections()
    {
        _read.UnionWith(Node.Children);
        return [.. Node.Children.Select(Open)];
    }

    /// <summary>Counts every setting as read, after an error that makes the rest meaningless.</summary>
    internal void SkipRest() => _read.UnionWith(Node.Children);

    internal ConfigPlace PlaceOf(string? name) => (name is null ? null : Node.Child(name))?.Place ?? Node.Place;

    internal ConfigNode? Find(string name)
    {
        _asked.Add(name);
        var found = Node.Children.Where(child => child.Is(name)).ToList();
        _read.UnionWith(found);
        foreach (var earlier in found.SkipLast(1).Where(node => node.Text != found[^1].Text || node.Children.Count > 0))
        {
            Binding.Report.Warn(
                earlier.Place, $"{Title} has \"{name}\" more than once, and the last one counts. Remove this one.");
        }

        return found.LastOrDefault();
    }

    internal List<ConfigNode> FindAll(string name)
    {
        _asked.Add(name);
        var found = Node.Children.Where(child => child.Is(name) || child.Is(name + "s")).ToList();
        _read.UnionWith(found);
        return found;
    }

    /// <summary>
    /// The items of a list: its nodes under the plural or a singular name, or the singular ones inside a plural.
    /// </summary>
    internal List<ConfigNode> FindItems(string plural)
    {
        bool IsItem(ConfigNode node) => ((string[])[node.Name + "s", node.Name + "es", node.Name.TrimEnd('y') + "ies"])
            .Any(name => ConfigNode.SameName(name, plural));

        _asked.Add(plural);
        var found = Node.Children.Where(child => child.Is(plural) || IsItem(child)).ToList();
        _read.UnionWith(found);
        return [.. found.SelectMany(node => string.IsNullOrEmpty(node.Text) && node.Class is null && node.Is(plural)
            && node.Children.All(IsItem) ? node.Children : [node])];
    }

    internal void ReportUnread()
    {
        foreach (var node in Node.Children.Where(child => !_read.Contains(child)))
        {
            Binding.Report.Warn(node.Place, $"{Title} has no property \"{node.Name}\".{ConfigReport.Suggest(node.Name, _asked)}");
        }
    }

    private PluginSettings Open(ConfigNode node) => new(node, TitleOf(node), Binding, Layouts) { Owner = this };

    private string TitleOf(ConfigNode node) => $"{node.Name} of {Title}";

    private string TextOf(ConfigNode node)
    {
        if (node is { Text: null, Children: [var inner, ..] })
        {
            Binding.Report.Error(inner.Place, $"\"{node.Name}\" of {Title} takes text, not \"{inner.Name}\".");
        }

        if (node.Class is not null)
        {
            Binding.Report.Note(
                node.Place, $"the class {ConfigReport.Quote(node.Class)} has no effect: \"{node.Name}\" takes text.");
        }

        return node.Text ?? "";
    }
}
