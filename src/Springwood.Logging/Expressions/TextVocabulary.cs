using System.Collections.Concurrent;
using System.Globalization;
using static Springwood.Logging.Configuration.TermType;

namespace Springwood.Logging.Configuration;

/// <summary>The methods of Java's strings, and the tests on properties.</summary>
internal static class TextVocabulary
{
    private const int MaxRegexes = 256;

    private static readonly ConcurrentDictionary<string, JavaRegex> Regexes = new();

    public static IReadOnlyList<TermMember> Members { get; } =
    [
        Test("equals", (a, b) => a == b),
        Test("equalsIgnoreCase", (a, b) => a.Equals(b, StringComparison.OrdinalIgnoreCase)),
        Test("contains", (a, b) => a.Contains(b, StringComparison.Ordinal)),
        Test("startsWith", (a, b) => a.StartsWith(b, StringComparison.Ordinal)),
        Test("endsWith", (a, b) => a.EndsWith(b, StringComparison.Ordinal)),
        Test("matches", (a, b) => Finds(WholeMatch(b), a)),
        new(Text, "indexOf", [Text], Number, (s, a) => (long)((string)s!).IndexOf((string?)a[0] ?? "", StringComparison.Ordinal)),
        Method("isEmpty", TermType.Boolean, s => s.Length == 0),
        Method("isBlank", TermType.Boolean, s => string.IsNullOrWhiteSpace(s)),
        Method("length", Number, s => (long)s.Length),
        Method("trim", Text, s => s.Trim()),
        Method("toString", Text, s => s),
        Method("toUpperCase", Text, s => s.ToUpperInvariant()),
        Method("toLowerCase", Text, s => s.ToLowerInvariant()),
        new(Text, "toUpperCase", [Holder], Text, (s, _) => ((string)s!).ToUpperInvariant()),
        new(Text, "toLowerCase", [Holder], Text, (s, _) => ((string)s!).ToLowerInvariant()),
        new(Text, "substring", [Number], Text, (s, a) => Part((string)s!, a[0], (long)((string)s!).Length)),
        new(Text, "substring", [Number, Number], Text, (s, a) => Part((string)s!, a[0], a[1])),
        new(Text, "compareTo", [Text], Number, (s, a) => (long)string.CompareOrdinal((string)s!, (string?)a[0])),
        new(Text, "split", [Text], TermType.List, (s, a) => ((string)s!).Split(((string?)a[0])?.Replace("\\", ""))),
        new(Holder, "asList", [TermType.List], TermType.List, (_, a) => a[0]),
        new(TermType.List, "contains", [Text], TermType.Boolean, (list, a) => ((string[])list!).Contains(a[0])),
        .. ((string[])["System", "Arrays", "Locale"]).Select(name => Name(null, name, Holder)),
        .. ((string[])["ROOT", "ENGLISH", "US"]).Select(name => Name(Holder, name, Holder)),
        Name(null, "Boolean", BooleanClass),
        Name(null, "Integer", IntegerClass),
        Name(null, "Long", IntegerClass),
        .. ((string[])["parseBoolean", "valueOf"]).Select(name =>
            new TermMember(BooleanClass, name, [Text], TermType.Boolean, (_, a) => IsTrue((string?)a[0]))),
        .. ((string[])["parseInt", "parseLong", "valueOf"]).Select(name =>
            new TermMember(IntegerClass, name, [Text], Number, (_, a) =>
                long.TryParse((string?)a[0], CultureInfo.InvariantCulture, out long n) ? n : null)),
    ];

    public static List<TermMember> WithProperties(Func<string, string?> find)
    {
        string? Find(object?[] arguments) => find((string?)arguments[0] ?? "");
        return
        [
            .. Members,
            new(null, "property", [Text], Text, (_, a) => Find(a) ?? ""),
            new(null, "p", [Text], Text, (_, a) => Find(a) ?? ""),
            new(Holder, "getenv", [Text], Text, (_, a) => Find(a)),
            new(Holder, "getProperty", [Text], Text, (_, a) => Find(a)),
            new(Holder, "getProperty", [Text, Text], Text, (_, a) => Find(a) ?? a[1]),
            new(BooleanClass, "getBoolean", [Text], TermType.Boolean, (_, a) => IsTrue(Find(a))),
            new(null, "isDefined", [Text], TermType.Boolean, (_, a) => Find(a) is not null),
            new(null, "isNull", [Text], TermType.Boolean, (_, a) => Find(a) is null),
            new(null, "propertyEquals", [Text, Text], TermType.Boolean, (_, a) => Find(a) is { } value && value == (string?)a[1]),
            new(null, "propertyContains", [Text, Text], TermType.Boolean, (_, a) =>
                a[1] is string part && Find(a)?.Contains(part, StringComparison.Ordinal) == true),
        ];
    }

    /// <summary>Whether a regex matches. If it runs out of time, that is reported and counts as no.</summary>
    public static bool Finds(JavaRegex regex, string text)
    {
        bool? isMatch = regex.IsMatch(text);
        if (isMatch is null)
        {
            StatusChannel.Process.ReportFault("A regex in an expression ran out of time, and counts as no match.");
        }

        return isMatch == true;
    }

    private static JavaRegex WholeMatch(string pattern)
    {
        if (Regexes.Count > MaxRegexes)
        {
            Regexes.Clear();
        }

        return Regexes.GetOrAdd(pattern, static p => JavaRegex.Parse(p, matchesWhole: true));
    }

    private static bool IsTrue(string? text) => bool.TryParse(text, out bool flag) && flag;

    private static string? Part(string text, object? start, object? end) =>
        start is long from and >= 0 && end is long to && from <= to && to <= text.Length ? text[(int)from..(int)to] : null;

    private static TermMember Name(TermType? holder, string name, TermType type) => new(holder, name, null, type, (_, _) => name);

    private static TermMember Test(string name, Func<string, string, bool> test) =>
        new(Text, name, [Text], TermType.Boolean, (s, a) => a[0] is string other && test((string)s!, other));

    private static TermMember Method(string name, TermType result, Func<string, object> invoke) =>
        new(Text, name, [], result, (s, _) => invoke((string)s!));
}
