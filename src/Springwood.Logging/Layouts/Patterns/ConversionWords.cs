namespace Springwood.Logging.Layouts;

/// <summary>The built-in conversion words.</summary>
internal static class ConversionWords
{
    private static readonly Word[] Words =
    [
        new("", site => site.CompileGroup()),
        new("BARE", site => site.CompileGroup()),
        new("date d", DateConverter.Create),
        new("level le p", _ => new LevelConverter()),
        new("logger lo c", LoggerConverter.Create),
        new("class C", LoggerConverter.Create),
        new("message msg m", _ => new MessageConverter()),
        new("n", _ => new LiteralConverter(Environment.NewLine)),
        new("thread t", _ => new TextConverter(e => e.ThreadName)),
        new("mdc X", site => site.FirstOption is { } key ? new ContextValueConverter(key) : new ContextConverter("", "")),
        new("context", _ => new ContextConverter(" {", "}")),
        new("kvp", site => ArgumentsConverter.Create(site, masks: false)),
        new("maskedKvp", site => ArgumentsConverter.Create(site, masks: true)),
        new("method M", _ => new TextConverter(e => e.CallerMember ?? "?")),
        new("line L", _ => new NumberConverter(e => e.CallerLine > 0 ? e.CallerLine : null)),
        new("file F", _ => new FileConverter()),
        new("caller", site => new CallerConverter(site.Evaluators(from: 1))),
        new("eventId", EventIdWord.Create),
        new("relative r", site => NumberConverter.MillisecondsSince(site.Environment.StartTime)),
        new("epoch", NumberConverter.Epoch),
        new("syslogStart", SyslogStartConverter.Create),
        new("micros ms", _ => new NumberConverter(e => e.UtcTicks / TimeSpan.TicksPerMicrosecond % 1000, "D3")),
        new("sequenceNumber sn", _ => NumberConverter.Counter()),
        new("lsn", site => NumberConverter.Counter(site.Environment.StartTime.ToUnixTimeMilliseconds())),
        new("contextName cn", site => new LiteralConverter(site.Environment.ContextName)),
        new("property", PropertyWord.Create),
        new("marker", _ => new TextConverter(e => e.EventId.Name ?? "")),
        new("prefix", PrefixWord.Create),
        new("replace", ReplaceConverter.Create),
        new("exception ex throwable xEx xException xThrowable", site => ExceptionConverter.Create(site)),
        new("rootException rEx", site => ExceptionConverter.Create(site, rootFirst: true)),
        new("wEx wex", site => ExceptionConverter.Create(site, margin: Environment.NewLine)),
        new("nopex nopexception", _ => new NoExceptionConverter()),
        new("highlight", Colors.Highlight),
        new("black", Colors.Fixed("30")),
        new("red", Colors.Fixed("31")),
        new("green", Colors.Fixed("32")),
        new("yellow", Colors.Fixed("33")),
        new("blue", Colors.Fixed("34")),
        new("magenta", Colors.Fixed("35")),
        new("cyan", Colors.Fixed("36")),
        new("white", Colors.Fixed("37")),
        new("gray", Colors.Fixed("1;30")),
        new("boldRed", Colors.Fixed("1;31")),
        new("boldGreen", Colors.Fixed("1;32")),
        new("boldYellow", Colors.Fixed("1;33")),
        new("boldBlue", Colors.Fixed("1;34")),
        new("boldMagenta", Colors.Fixed("1;35")),
        new("boldCyan", Colors.Fixed("1;36")),
        new("boldWhite", Colors.Fixed("1;37")),
        new("clr", Colors.Spring),
        new("esb", BracketsConverter.Create),
        new("applicationName", site => new BracketsConverter(LiteralConverter.Empty, site.Environment.ApplicationName)),
        new("correlationId", CorrelationIdConverter.Create),
        new("tid", _ => SkyWalkingWords.TraceId()),
        new("sw_ctx", site => SkyWalkingWords.Context(site.Environment)),
        new("eventUid", _ => new TextConverter(_ => RecordId.Current == 0 ? "" : RecordId.ToText(RecordId.Current))),
    ];

    /// <summary>A word that only a conversionRule can give a name to.</summary>
    public const string ShortenedException = "#shortened";

    public static IEnumerable<string> All => Words.SelectMany(word => word.Names);

    public static Word? Find(string name) => name == ShortenedException
        ? new Word(name, ShortenedExceptionWord.Create)
        : Array.Find(Words, word => word.Names.Contains(name));

    /// <summary>A word's spellings, the full one first, and what makes its converter.</summary>
    internal sealed class Word(string names, Func<WordSite, PatternConverter> create)
    {
        public string[] Names { get; } = names.Split(' ');

        public PatternConverter Create(WordSite site) => create(site);
    }
}
