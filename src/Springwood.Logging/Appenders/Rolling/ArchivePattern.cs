using System.Globalization;
using System.Text;

namespace Springwood.Logging.Appenders;

/// <summary>A <c>fileNamePattern</c>: text, dates and an index. Its names lack the ending that compression adds.</summary>
internal sealed class ArchivePattern
{
    /// <summary>What stands before the number of a period's second and later files, if the pattern has no <c>%i</c>.</summary>
    public const string PartMark = "_part";

    private const int MostWidthDigits = 2;

    private ArchivePattern(string root, List<Token> tokens, string extension, string text)
    {
        (Root, Tokens, Extension, Text) = (root, tokens, extension, text);
        foreach (var date in tokens.OfType<Date>().Where(date => !date.IsAuxiliary))
        {
            if (Primary is null || date.Format.FinestUnit < Primary.Format.FinestUnit)
            {
                Primary = date;
            }
        }

        Period = Primary?.Format is { FinestUnit: not DateUnit.None } format
            ? new RollingPeriod(format.FinestUnit, format.Zone, format.Fields.Any(f => f.Letter is 'z' or 'Z' or 'X' or 'x'))
            : null;
    }

    /// <summary>The full path of the deepest folder that all names share, with forward slashes and one at its end.</summary>
    public string Root { get; }

    /// <summary>What follows the root.</summary>
    public IReadOnlyList<Token> Tokens { get; }

    /// <summary><c>.gz</c>, <c>.zip</c> or nothing.</summary>
    public string Extension { get; }

    /// <summary>The whole pattern from the top of the file system.</summary>
    public string Text { get; }

    /// <summary>The date that sets the period.</summary>
    public Date? Primary { get; }

    public RollingPeriod? Period { get; }

    public bool HasIndex => Tokens.Any(token => token is Index);

    /// <summary>The time after which a later period has an earlier one's name; null if none has.</summary>
    public string? RepeatsAfter
    {
        get
        {
            var start = new DateTime(2023, 1, 3, 0, 0, 0, DateTimeKind.Utc);
            Stretch[] spans =
            [
                new("a minute", start.AddMinutes(1)), new("an hour", start.AddHours(1)), new("12 hours", start.AddHours(12)),
                new("a day", start.AddDays(1)), new("a week", start.AddDays(7)), new("a month", start.AddMonths(1)),
            ];
            return Array.Find(spans, span => Period?.StartOf(span.Later.Ticks) != Period?.StartOf(start.Ticks)
                && NameOf(span.Later.Ticks, 0) == NameOf(start.Ticks, 0))?.Name;
        }
    }

    public ArchiveFinder Finder => field ??= new ArchiveFinder(this);

    /// <exception cref="PatternException">The pattern has a mistake.</exception>
    public static ArchivePattern Parse(string pattern, TimeZoneInfo zone)
    {
        pattern = pattern.Replace('\\', '/');
        string extension = Array.Find([".gz", ".zip"], end => pattern.EndsWith(end, StringComparison.Ordinal)) ?? "";
        var tokens = ReadTokens(pattern[..^extension.Length], zone);
        string head = ((Literal)tokens[0]).Text;
        int cut = head.LastIndexOf('/') + 1;
        string root = Path.GetFullPath(cut == 0 ? "./" : head[..cut]).Replace('\\', '/');
        tokens[0] = new Literal(head[cut..]);
        string tail = ((Literal)tokens[^1]).Text;
        if (!tokens.Exists(token => token is Index))
        {
            int dot = tail.LastIndexOf('.') > tail.LastIndexOf('/') ? tail.LastIndexOf('.') : tail.Length;
            tokens[^1] = new Literal(tail[..dot]);
            tokens.AddRange(new Part(), new Literal(tail[dot..]));
        }

        string rest = pattern[head[..cut].Replace("%", "%%", StringComparison.Ordinal).Length..];
        return new ArchivePattern(root, tokens, extension, root + rest);
    }

    public string NameOf(long moment, int index) => Path.GetFullPath(Root + string.Concat(Tokens.Select(token => token switch
    {
        Date date => date.Format.Format(new DateTimeOffset(moment, TimeSpan.Zero)),
        Index number => index.ToString(CultureInfo.InvariantCulture).PadLeft(number.Width, '0'),
        Part => index == 0 ? "" : FormattableString.Invariant($"{PartMark}{index + 1}"),
        _ => ((Literal)token).Text,
    })));

    public bool Matches(string path) => !LacksNumber(path) && Finder.Read(path) is not null;

    /// <summary>The first and the last token are literals, if empty ones.</summary>
    private static List<Token> ReadTokens(string pattern, TimeZoneInfo zone)
    {
        var tokens = new List<Token>();
        var literal = new StringBuilder();
        for (int at = 0; at < pattern.Length;)
        {
            if (pattern[at] != '%' || pattern.AsSpan(at).StartsWith("%%"))
            {
                literal.Append(pattern[at]);
                at += pattern[at] == '%' ? 2 : 1;
                continue;
            }

            tokens.AddRange(EndLiteral(), ReadWord(pattern, ref at, zone));
        }

        return [.. tokens, EndLiteral()];

        Literal EndLiteral()
        {
            // Names are matched as the system lists them, without doubled slashes.
            string text = (tokens.Count == 0 ? literal : literal.Replace("/./", "/").Replace("//", "/")).ToString();
            literal.Clear();
            return new Literal(text);
        }
    }

    private static Token ReadWord(string pattern, ref int at, TimeZoneInfo zone)
    {
        int start = at++;
        string width = ReadWhile(pattern, ref at, char.IsAsciiDigit, MostWidthDigits);
        string word = ReadWhile(pattern, ref at, char.IsAsciiLetter, pattern.Length);
        var options = at < pattern.Length && pattern[at] == '{' ? OptionParser.Read(pattern, ref at) : [];
        bool isAuxiliary = options.RemoveAll(option => option.Value.Equals("aux", StringComparison.OrdinalIgnoreCase)) > 0;
        return word switch
        {
            "i" => new Index(width.Length == 0 ? 0 : int.Parse(width, CultureInfo.InvariantCulture)),
            "d" or "date" => new Date(DateOptions.Read(pattern, options, "yyyy-MM-dd", zone), isAuxiliary),
            _ => throw new PatternException(
                $"A file name has no word \"%{word}\". Use %d{{…}} for the date, %i for the index, and %% for a percent sign.",
                start),
        };
    }

    private static string ReadWhile(string pattern, ref int at, Func<char, bool> belongs, int most)
    {
        int start = at;
        while (at < pattern.Length && at - start < most && belongs(pattern[at]))
        {
            at++;
        }

        return pattern[start..at];
    }

    // Spares most starts the finder's regular expression.
    private bool LacksNumber(string path)
    {
        path = path.Replace('\\', '/');
        return path.StartsWith(Root, StringComparison.Ordinal)
            && path.AsSpan(Root.Length).IndexOfAnyInRange('0', '9') < 0
            && (HasIndex || Primary?.Format.Fields.Any(field => field.IsNumeric) == true);
    }

    internal abstract record Token;

    internal sealed record Literal(string Text) : Token;

    internal sealed record Date(DateFormat Format, bool IsAuxiliary) : Token;

    internal sealed record Index(int Width) : Token;

    /// <summary>Stands in for a missing <c>%i</c>, and shows only where a name would otherwise be used twice.</summary>
    internal sealed record Part : Token;

    private sealed record Stretch(string Name, DateTime Later);
}
