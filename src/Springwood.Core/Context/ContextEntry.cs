using System.Globalization;
using Springwood.Values;

namespace Springwood.Context;

/// <summary>One key and value of the context. Making one runs no redactor, since that belongs to the host of a line.</summary>
/// <param name="Key">The key.</param>
/// <param name="Value">The value as it was given.</param>
/// <param name="Text">The text of a value that is no scalar, taken when it was set, so that layouts run no user code.</param>
/// <param name="Order">When the key was set, on a clock that a unit shares with its flows.</param>
/// <param name="IsScope">Whether it came from <see cref="ILogger.BeginScope"/>, which other providers see for themselves.</param>
internal readonly record struct ContextEntry(string Key, object Value, string? Text, long Order, bool IsScope = false)
{
    /// <summary>The key of a scope that is only text. Nested ones are joined.</summary>
    public const string ScopeKey = "scope";

    /// <summary>Whether only <see cref="Text"/> may be logged: the value holds a secret, is too long, or is lazy.</summary>
    public bool IsRedacted { get; private init; }

    public object Shown => IsRedacted ? Text! : Value;

    /// <summary>Whether <see cref="Text"/> is the value's members, as JSON.</summary>
    private bool IsJson { get; init; }

    private int RulesVersion { get; init; }

    /// <summary>For a scalar this runs no user code.</summary>
    public static ContextEntry Of(string key, object value, long order = 0, bool isScope = false)
    {
        var entry = new ContextEntry(key, value, null, order, isScope);
        return SecretRules.Current is null && IsSmallScalar(value) ? entry : entry.Formatted();
    }

    /// <summary>An entry whose text is the value's members, as a scope asks for with <c>@</c>.</summary>
    public static ContextEntry OfMembers(string key, object value) =>
        new ContextEntry(key, value, null, 0, IsScope: true) { IsJson = !IsScalar(value) }.Formatted();

    /// <summary>Whether a value cannot change, and writing it runs no user code.</summary>
    public static bool IsScalar(object value) => value is string or int || default(LogValue).TrySetBoxed(value);

    public static bool IsSmallScalar(object value) =>
        value is string text ? text.Length <= SizeLimit.OfContextValue : IsScalar(value);

    /// <summary>This entry under rules that may be newer than it is, or have a redactor. It may run user code.</summary>
    public ContextEntry Under(SecretRules rules)
    {
        if (rules.Version == RulesVersion && (!IsRedacted || rules.Redactor is null))
        {
            return this;
        }

        // An object whose text is only its name can still hold a secret, which another library would show.
        var thread = FormattingThread.Current;
        int before = thread.Redactions;
        string? text = TextUnder(rules);
        if (text == Text)
        {
            return this with { IsRedacted = IsRedacted || thread.Redactions != before };
        }

        return this with { Text = text, IsRedacted = true, IsJson = false };
    }

    /// <summary>The same, holding nothing but its text.</summary>
    public ContextEntry AsText() => this with { Value = ToText() };

    /// <summary>Writes the value as unescaped text.</summary>
    public void WriteText(LogBuffer output) => ValueWriter.WriteText(output, ToLogValue(), null);

    public void WriteJson(LogBuffer output)
    {
        if (IsJson)
        {
            output.Append(Text);
        }
        else
        {
            ValueWriter.WriteJson(output, ToLogValue(), null);
        }
    }

    public string ToText() => Text ?? Value as string ?? Convert.ToString(Value, CultureInfo.InvariantCulture)!;

    private ContextEntry Formatted()
    {
        var rules = SecretRules.Current;
        var entry = this with { RulesVersion = rules?.Version ?? 0 };
        if (rules?.OfName(Key) is not null)
        {
            return entry with { Text = SecretMarks.Mask, IsRedacted = true, IsJson = false };
        }

        if (Value is string given)
        {
            string shown = SizeLimit.Cut(Masking.InText(rules, given), SizeLimit.OfContextValue);
            return ReferenceEquals(shown, given) ? entry : entry with { Text = shown, IsRedacted = true };
        }

        if (IsScalar(Value))
        {
            return entry;
        }

        var thread = FormattingThread.Current;
        int before = thread.Withheld;
        string text = Render(Value, rules);
        return entry with { Text = text, IsRedacted = thread.Withheld != before };
    }

    private string? TextUnder(SecretRules rules)
    {
        if (rules.OfName(Key) is { } mark)
        {
            return Masking.Hide(rules, mark, Value);
        }

        // Nested scopes are joined into one string, which has lost the objects that it was made of.
        if (IsScope && Key == ScopeKey && Value is string && rules.Version != RulesVersion
            && InlineSecrets.ShowsNamedValue(rules, InlineSecrets.Mask(rules, ToText()) ?? ToText()))
        {
            return SecretMarks.Mask;
        }

        if (IsScalar(Value))
        {
            return InlineSecrets.Mask(rules, Text ?? Value as string) ?? Text;
        }

        return ObjectTextUnder(rules);
    }

    private string ObjectTextUnder(SecretRules rules)
    {
        var entry = this;
        if (IsRedacted && rules.Redactor is not null && Render(Value, rules.WithoutRedactor) == Text)
        {
            return Render(Value, rules);
        }

        return rules.Version == RulesVersion
            ? Text!
            : LateMasking.Apply(rules, Text!, Value, (value, each) => entry.Render(value, each));
    }

    private string Render(object value, SecretRules? rules) => IsJson
        ? ObjectText.JsonOf(value, rules, SizeLimit.OfContextValue)
        : ObjectText.Of(value, rules, SizeLimit.OfContextValue);

    private LogValue ToLogValue()
    {
        LogValue value = default;
        value.TrySetBoxed(Text ?? Value);
        return value;
    }
}
