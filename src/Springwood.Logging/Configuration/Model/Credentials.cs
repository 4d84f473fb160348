using System.Text.RegularExpressions;
using Springwood.Values;

namespace Springwood.Logging.Configuration;

/// <summary>
/// Keeps credentials out of messages and reports. A value is one if it is said to be, or stands under a name such as "password",
/// or in a URL's user part. It is then hidden wherever else it turns up, as in a server's answer or a sample line.
/// </summary>
/// <param name="settings">Settings to search for credentials. That waits for the first message, as most starts have none.</param>
internal sealed partial class Credentials(ConfigNode? settings = null)
{
    private const int MostCauses = 5;
    private const int LongestQuote = 200;
    private const string Mask = "****";

    // Hiding "1" or "on" everywhere would leave nothing readable. Such a value is still hidden where it is written.
    private const int ShortestSought = 4;

    private const string Name =
        @"(?:password|passwd|passphrase|pwd|psw|\bpass\b|[_.-]pass\b|secret|token|credential|authorization|dsn\b|webhook|"
        + @"\bheaders?\b|key\.pem|oauthbearer\.config|"
        + @"connection[_.-]?string|(?:api|access|account|private|license|ingestion|auth|app|shared|signing)[_.-]?key)"
        + @"[\w.-]{0,64}";

    private const string Quoted = """(?:"(?<v>[^"\n]*)|'(?<v>[^'\n]*)|&quot;(?<v>[^&\n]*))""";

    private readonly HashSet<string> _values = [];
    private bool _hasSearched;

    public static bool IsSecretName(string name) => SecretName().IsMatch(name);

    /// <summary>The messages of a failure and of its causes.</summary>
    public static string MessagesOf(Exception exception)
    {
        var messages = new List<string>();
        for (var cause = exception; cause is not null && messages.Count < MostCauses; cause = cause.InnerException)
        {
            string message = ExceptionText.MessageOf(cause).TrimEnd('.');
            if (cause is not AggregateException && !messages.Exists(known => known.Contains(message, StringComparison.Ordinal)))
            {
                messages.Add(message);
            }
        }

        return string.Join(": ", messages);
    }

    /// <summary>Takes note of a value that is known to be a credential, however short.</summary>
    public void Add(string? value)
    {
        if (string.IsNullOrWhiteSpace(value))
        {
            return;
        }

        // A message quotes only the start of a long value, and JSON and URLs escape it.
        lock (_values)
        {
            _values.UnionWith(
                [value, value[..Math.Min(value.Length, LongestQuote)], value.Replace(@"\", @"\\").Replace("\"", "\\\"")]);
            _values.Add(Uri.EscapeDataString(value));
        }
    }

    /// <summary>Takes note of a variable or setting.</summary>
    public void Learn(string name, string value)
    {
        if (IsSecretName(name))
        {
            AddFound(value);
        }

        LearnAndHide(value);
    }

    public void Learn(ConfigNode node)
    {
        Learn(node.Name, node.Text ?? "");
        Learn(node.TextOf("name") ?? node.TextOf("key") ?? "", node.TextOf("value") ?? "");
        foreach (var child in node.Children)
        {
            Learn(child);
        }
    }

    /// <summary>Stars out the credentials in the text of a file, which need not be well-formed. Lines and columns stay.</summary>
    public string LearnAndHide(string text)
    {
        char[]? hidden = null;
        foreach (var value in Places().Matches(text).Select(match => match.Groups["v"])
            .Where(value => !Variable().IsMatch(value.Value)))
        {
            AddFound(value.Value);
            hidden ??= text.ToCharArray();
            for (int i = value.Index; i < value.Index + value.Length; i++)
            {
                hidden[i] = char.IsWhiteSpace(text[i]) ? text[i] : '*';
            }
        }

        return hidden is null ? text : new string(hidden);
    }

    public string Hide(string text)
    {
        lock (_values)
        {
            if (!_hasSearched && settings is not null)
            {
                _hasSearched = true;
                Learn(settings);
            }
        }

        return Replace(LearnAndHide(text), _ => Mask);
    }

    /// <summary>Hides the known values and keeps the columns.</summary>
    public string HideInPlace(string line) => Replace(line, value => new string('*', value.Length));

    [GeneratedRegex(Name, RegexOptions.IgnoreCase)]
    private static partial Regex SecretName();

    [GeneratedRegex(@"^\s*\$\{[\w.-]+\}\s*$")]
    private static partial Regex Variable();

    [GeneratedRegex(
        $$"""
          {{Name}} (?<=<[\w.:-]{1,128}) (?:\s[^<>]{0,200})? (?<!/)> \s*                      # <password>x
          (?:<!\[CDATA\[(?<v>(?:(?!\]\]>).)*) | (?<v>[^<]*))
        | {{Name}} ["'] [^<>]{0,200}? value \s*=\s* {{Quoted}}                            # name="password" value="x"
        | value \s*=\s* {{Quoted}} (?=["'] [^<>]{0,200}? {{Name}})                        # value="x" name="password"
        | {{Name}} (?:\s*</\w+>|["']>) \s* <value> (?<v>[^<]*)                            # <name>password</name><value>x
        | {{Name}} :- (?<v>[^}\n]*)                                                       # ${password:-x}
        | {{Name}} (?:["']|&quot;)? [ \t]* [=:] [ \t]* {{Quoted}}                         # password="x", "password":"x"
        | {{Name}} = (?![%\\(\[*]|\$\{) (?<v>[^\s"'<>&;,]+)                               # ?password=x, but not a pattern's
        | :// (?<v>[^\s/<>"']{1,512}) @                                                   # https://user:x@host
        | \b(?:Bearer|Basic) [ ] (?<v>[\w.~+/=-]{8,})
        """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Places();

    /// <summary>Takes note of a value that is a credential, if it is long enough to be sought everywhere.</summary>
    public void AddFound(string? value)
    {
        value = value?.Trim() ?? "";
        if (value.Length >= ShortestSought && !value.EndsWith("_IS_UNDEFINED", StringComparison.Ordinal)
            && value.Any(c => c != '*'))
        {
            Add(value);
        }
    }

    private string Replace(string text, Func<string, string> mask)
    {
        lock (_values)
        {
            return _values
                .Where(value => text.Contains(value, StringComparison.OrdinalIgnoreCase))
                .OrderByDescending(value => value.Length)
                .Aggregate(text, (result, value) => result.Replace(value, mask(value), StringComparison.OrdinalIgnoreCase));
        }
    }
}
