namespace Springwood.Logging.Layouts;

/// <summary>Turns one pattern's nodes into converters.</summary>
internal sealed class PatternCompiler(string pattern, LayoutEnvironment environment)
{
    public string Pattern => pattern;

    public LayoutEnvironment Environment => environment;

    /// <summary>Whether some word so far deals with the exception.</summary>
    public bool HandlesException { get; private set; }

    /// <summary>What logback passes over, and so must not stop a file from loading.</summary>
    public List<PatternException> Warnings { get; } = [];

    /// <exception cref="PatternException">The pattern has a mistake.</exception>
    public PatternConverter Compile() => Compile(PatternParser.Parse(pattern));

    public PatternConverter Compile(IEnumerable<PatternNode> nodes) => new SequenceConverter(nodes.Select(Compile));

    public PatternConverter Compile(PatternNode node)
    {
        if (node is not WordNode word)
        {
            return new LiteralConverter(((LiteralNode)node).Text);
        }

        var site = new WordSite(this, word);
        var rule = environment.RuleFor(word.Word);
        var converter = rule is Func<object> create ? StartUsers(create, site) : BuiltIn((string)rule, site);
        if (word.Children is not null && !site.TookGroup)
        {
            throw new PatternException(
                $@"%{word.Word} takes no group. To print parentheses after it, write \( and \).",
                pattern.IndexOf('(', word.Position));
        }

        return word.Width.IsNone ? converter : new WidthConverter(converter, word.Width);
    }

    private PatternConverter BuiltIn(string name, WordSite site)
    {
        var converter = ConversionWords.Find(name)?.Create(site) ?? throw Unknown(site);
        HandlesException |= converter.HandlesException;
        return converter;
    }

    private GuardedConverter StartUsers(Func<object> create, WordSite site)
    {
        try
        {
            var converter = (PatternConverter)create();
            converter.Options = [.. site.Options.Select(option => option.Value)];
            (converter as CompositePatternConverter)?.Child = site.CompileGroup();
            converter.Start();
            HandlesException |= converter.HandlesException;
            return new GuardedConverter(converter, site.Node.Word);
        }
        catch (Exception e) when (e is not PatternException)
        {
            throw site.Error($"%{site.Node.Word} could not start: {e.Message}");
        }
    }

    private PatternException Unknown(WordSite site)
    {
        var word = site.Node.Word;
        string[] words = [.. environment.Words.Keys, .. ConversionWords.All];
        var prefix = words.Where(w => w.Length > 0 && word.StartsWith(w, StringComparison.Ordinal)).MaxBy(w => w.Length);
        var nearest = Spelling.Nearest(word, words.Where(w => w.Length > 0));
        var hint = prefix is not null && (!char.IsAsciiLetterLower(word[prefix.Length]) || (nearest is null && prefix.Length > 2))
            ? $@"To end %{prefix} before other text, write %{prefix}\_{word[prefix.Length..]}."
            : nearest is not null
                ? $"Did you mean \"%{nearest}\"?"
                : @"Declare it with a conversionRule, or write \% to print a percent sign.";
        return site.Error($"There is no conversion word \"%{word}\". {hint}");
    }
}
