using System.Globalization;
using Springwood.Context;
using Springwood.Routing;
using Springwood.Values;

namespace Springwood.Aspects;

/// <summary>Makes what <see cref="LoggedAttribute"/> shows of an argument or a result.</summary>
internal readonly struct LoggedValues(LoggedAttribute settings, ILogger log)
{
    private readonly SecretRules? _rules = RulesOf(settings, log);

    public object? Argument(AdvisedValue declared, object? value, Attribute? implemented) =>
        Shown(value, MarkOf(declared, implemented) ?? _rules?.OfMember(declared.Name, declared.Type));

    /// <summary>A string that <c>IssueTokenAsync</c> returns goes by that name, as a credential.</summary>
    public object? Result(AdvisedMethod method, object? value, Attribute? implemented)
    {
        var mark = MarkOf(method.Result, implemented) ?? _rules?.OfName(method.Result.Name);
        if (mark is null && value is string && settings.MaskCredentials)
        {
            string name = method.Name;
            mark = _rules!.OfName(name.EndsWith("Async", StringComparison.Ordinal) ? name[..^"Async".Length] : name);
        }

        return Shown(value, mark);
    }

    private static SecretRules? RulesOf(LoggedAttribute settings, ILogger log)
    {
        var rules = log is EventLogger ours ? ours.Resolve().Rules : SecretRules.Current;
        return settings.MaskCredentials ? SecretRules.AndCredentials(rules) : rules;
    }

    private static Attribute? MarkOf(AdvisedValue declared, Attribute? implemented) =>
        SecretMarks.Find(declared.Attributes) ?? implemented;

    private object? Shown(object? value, Attribute? mark)
    {
        if (mark is not null)
        {
            return Masking.Hide(_rules, mark, value);
        }

        if (value is null || (value is not string && ContextEntry.IsScalar(value)))
        {
            return value;
        }

        string text = value is string given ? Masking.InText(_rules, given) : ObjectText.Of(value, _rules);
        int kept = Math.Max(settings.MaxLength, 0);
        if (text.Length <= kept)
        {
            return text;
        }

        kept -= kept > 0 && char.IsHighSurrogate(text[kept - 1]) ? 1 : 0;
        return string.Create(CultureInfo.InvariantCulture, $"{text.AsSpan(0, kept)}… ({text.Length} characters)");
    }
}
