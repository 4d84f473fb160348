using System.Collections.Concurrent;
using System.IO.Enumeration;
using System.Runtime.CompilerServices;
using Springwood.Events;

namespace Springwood.Values;

/// <summary>All that is known to be secret at one moment. A change makes new rules, and with them new caches.</summary>
internal sealed class SecretRules
{
    private const int MaxRemembered = 10_000;
    private const int LongestRemembered = 128;

    private static readonly string[] Credentials =
    [
        "*password*", "*passwd", "*pwd", "*passphrase", "*passcode", "*secret", "*token", "*credential", "*credentials",
        "*apikey", "*api_key", "*api-key", "*accesskey", "*secretkey", "*privatekey", "*connectionstring", "*authorization",
        "*cookie", "*cookies", "jwt", "otp", "pin", "cvv", "cvc",
    ];

    private static readonly Lock Gate = new();
    private static readonly List<string[]> Patterns = [];
    private static readonly HashSet<string> HostPatterns = new(StringComparer.OrdinalIgnoreCase);
    private static readonly ConcurrentDictionary<string, Attribute> Keys = new();
    private static readonly ConcurrentDictionary<(string Template, string Hole), Attribute> TemplateHoles = new();
    private static readonly ConcurrentDictionary<(string File, int Line, string Expression), Attribute> Holes = new();
    private static readonly SecretRules None = new([]);
    private static bool s_hasMarks;
    private static int s_version;

    private readonly string[] _patterns;
    private readonly ConcurrentDictionary<string, Attribute?> _byName = new();
    private readonly ConditionalWeakTable<Type, SecretMembers> _byType = [];
    private SecretRules? _withCredentials;
    private int _remembered;

    private SecretRules(string[] patterns)
    {
        _patterns = patterns;
        Version = Interlocked.Increment(ref s_version);
        WithoutRedactor = this;
    }

    private SecretRules(SecretRules rules, Func<Attribute, string, string?> redactor)
    {
        _patterns = rules._patterns;
        _byType = rules._byType;
        Version = rules.Version;
        WithoutRedactor = rules;
        WithoutCredentials = rules.WithoutCredentials;
        Redactor = redactor;
    }

    /// <summary>The rules in force, or null if nothing is secret.</summary>
    public static SecretRules? Current => Slot.Current;

    /// <summary>
    /// The rules in force, and the names that any host has ever had. They are for events that have no running host. While this is
    /// null, it is all that a log call has to check.
    /// </summary>
    public static SecretRules? Lasting => Slot.Lasting;

    /// <summary>Tells whether a text was made under these rules. It is never 0.</summary>
    public int Version { get; }

    /// <summary>
    /// Redacts a value of one of Microsoft's data classifications; it gives null for one that it does not know.
    /// </summary>
    public Func<Attribute, string, string?>? Redactor { get; }

    public SecretRules WithoutRedactor { get; }

    public bool HasNames => _patterns.Length > 0;

    /// <summary>The rules that the usual names of credentials were added to, if they were.</summary>
    private SecretRules? WithoutCredentials { get; init; }

    /// <summary>The given rules, if any, and the usual names of credentials.</summary>
    public static SecretRules AndCredentials(SecretRules? rules)
    {
        rules ??= None;
        return rules._withCredentials ??=
            new SecretRules([.. rules._patterns, .. Credentials]) { WithoutCredentials = rules }.With(rules.Redactor);
    }

    public static IDisposable AddNames(string[] patterns)
    {
        Change(() => Patterns.Add(patterns));
        return new Removal(patterns);
    }

    /// <summary>
    /// Adds the names of a host or engine, which stay among the <see cref="Lasting"/> rules after their removal.
    /// </summary>
    public static IDisposable AddHostNames(string[] patterns)
    {
        RememberHostNames(patterns);
        return AddNames(patterns);
    }

    public static void RememberHostNames(string[] patterns)
    {
        if (patterns.Length > 0)
        {
            Change(() => HostPatterns.UnionWith(patterns));
        }
    }

    public static void ExpectMarks() => Change(() => s_hasMarks = true);

    public static void AddKey(string key, Attribute mark) => Mark(() => Keys[key] = mark);

    public static void AddHole(string file, int line, string expression, Attribute mark) =>
        Mark(() => Holes[(file, line, expression)] = mark);

    public static void AddTemplateHole(string template, string hole, Attribute mark) =>
        Mark(() => TemplateHoles[(template, hole.ToUpperInvariant())] = mark);

    /// <summary>The mark that the compiler has found for a hole of an ordinary template.</summary>
    public static Attribute? OfTemplateHole(string? template, string name) => template is null || TemplateHoles.IsEmpty
        ? null
        : TemplateHoles.GetValueOrDefault((template, name.TrimStart('@', '$').ToUpperInvariant()));

    public SecretRules With(Func<Attribute, string, string?>? redactor) => redactor is null ? this : new(this, redactor);

    /// <summary>The mark of an argument of an ordinary <see cref="ILogger"/> call.</summary>
    public Attribute? OfArgument(string? template, string name) =>
        OfTemplateHole(template, name) ?? OfName(name.TrimStart('@', '$'));

    /// <summary>The mark of a key or member.</summary>
    public Attribute? OfName(string name)
    {
        if (!_byName.TryGetValue(name, out var mark))
        {
            mark = Keys.GetValueOrDefault(name) ?? (Names(name) ? SecretMarks.Plain : null);
            if (_remembered < MaxRemembered && name.Length <= LongestRemembered && _byName.TryAdd(name, mark))
            {
                Interlocked.Increment(ref _remembered);
            }
        }

        return mark;
    }

    /// <summary>The mark that a member or parameter has by its name.</summary>
    public Attribute? OfMember(string name, Type type)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (type == typeof(CancellationToken))
        {
            return null;
        }

        // HasPassword, PasswordChangedAt and FailedPasswordAttempts only tell of a credential.
        const string Word = "password";
        bool isAboutOne = type == typeof(bool) || (type.IsValueType && name.Contains(Word, StringComparison.OrdinalIgnoreCase)
            && !name.EndsWith(Word, StringComparison.OrdinalIgnoreCase));
        return (isAboutOne ? WithoutCredentials ?? this : this).OfName(name);
    }

    /// <summary>Whether a rule has this name. Of <c>user.Password</c> or <c>Db:Password</c>, each part counts too.</summary>
    public bool Names(ReadOnlySpan<char> name)
    {
        foreach (var part in name.SplitAny(".:/"))
        {
            if (name[part].Length < name.Length && Matches(name[part]))
            {
                return true;
            }
        }

        return Matches(name);
    }

    /// <summary>The mark of each hole of an interpolated message; none at all if no hole is secret.</summary>
    public Attribute?[] OfHoles(MessageTemplate template) =>
        template.Cache.Find<Attribute?[]>(this) ?? template.Cache.Add(this, FindHoles(template));

    public SecretMembers OfType(Type type) =>
        _byType.GetOrAdd(type, static (t, rules) => new SecretMembers(t, rules), WithoutRedactor);

    private static void Mark(Action add) => Change(() =>
    {
        add();
        s_hasMarks = true;
    });

    private static void Change(Action change)
    {
        lock (Gate)
        {
            change();
            string[] inForce = [.. Patterns.SelectMany(patterns => patterns).Distinct(StringComparer.OrdinalIgnoreCase)];
            string[] lasting = [.. inForce.Union(HostPatterns, StringComparer.OrdinalIgnoreCase)];
            var current = s_hasMarks || inForce.Length > 0 ? new SecretRules(inForce) : null;
            Slot.Lasting = lasting.Length == inForce.Length ? current : new SecretRules(lasting);
            Slot.Current = current;
        }
    }

    private bool Matches(ReadOnlySpan<char> name)
    {
        foreach (string pattern in _patterns)
        {
            if (FileSystemName.MatchesSimpleExpression(pattern, name, ignoreCase: true))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// What is computed from a secret is one too: <c>password.Trim()</c>, <c>form["password"]</c>. An object that is made in the
    /// hole is masked member by member.
    /// </summary>
    private SecretAttribute? OfWords(string expression) =>
        string.Concat(expression.Select(c => char.IsLetterOrDigit(c) || c is '_' or '-' ? c : ' '))
            .Split(' ', StringSplitOptions.RemoveEmptyEntries) is [not "new", ..] words
            && words.Any(word => Matches(word))
            ? SecretMarks.Plain
            : null;

    private Attribute?[] FindHoles(MessageTemplate template)
    {
        // The folder may have been mapped, or be another system's.
        string file = template.Site.File[(template.Site.File.AsSpan().LastIndexOfAny('/', '\\') + 1)..];
        var marks = Array.ConvertAll(template.Holes, hole =>
            Holes.GetValueOrDefault((file, template.Site.Line, hole.Expression)) ?? OfName(hole.Name)
                ?? (hole.Path is { } path ? OfName(path) : OfWords(hole.Expression)));
        return Array.TrueForAll(marks, mark => mark is null) ? [] : marks;
    }

    // In a class with no static constructor, so that reading it needs no check for one.
    private static class Slot
    {
        public static volatile SecretRules? Current;
        public static volatile SecretRules? Lasting;
    }

    private sealed class Removal(string[] patterns) : IDisposable
    {
        public void Dispose() => Change(() => Patterns.Remove(patterns));
    }
}
