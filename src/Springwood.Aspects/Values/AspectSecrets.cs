using Springwood.Context;
using Springwood.Values;

namespace Springwood.Aspects;

/// <summary>
/// Tells advice whether a value is or holds what <see cref="LoggedAttribute"/> would mask: by a mark, by a rule of the settings,
/// or by the usual names of credentials.
/// </summary>
public static class AspectSecrets
{
    private const string AsyncSuffix = "Async";

    private static SecretRules Rules => SecretRules.AndCredentials(SecretRules.Current);

    /// <summary>Whether an argument is or holds a secret.</summary>
    /// <param name="method">The call's method.</param>
    /// <param name="target">The call's <see cref="ICall.TargetType"/>.</param>
    /// <param name="index">The parameter's position.</param>
    /// <param name="value">The argument.</param>
    public static bool IsInArgument(AdvisedMethod method, Type target, int index, object? value)
    {
        var parameter = method.Parameters[index];
        return SecretMarks.Find(parameter.Attributes) is not null
            || ImplementedMarks.Find(method, target, index) is not null
            || Rules.OfMember(parameter.Name, parameter.Type) is not null
            || IsIn(value);
    }

    /// <summary>Whether a result is or holds a secret.</summary>
    /// <param name="method">The call's method.</param>
    /// <param name="target">The call's <see cref="ICall.TargetType"/>.</param>
    /// <param name="value">The result.</param>
    public static bool IsInResult(AdvisedMethod method, Type target, object? value)
    {
        string name = method.Name.EndsWith(AsyncSuffix, StringComparison.Ordinal)
            ? method.Name[..^AsyncSuffix.Length]
            : method.Name;
        return SecretMarks.Find(method.Result.Attributes) is not null
            || ImplementedMarks.Find(method, target, method.Parameters.Count) is not null
            || (value is string && Rules.OfName(name) is not null)
            || IsIn(value);
    }

    /// <summary>Whether the current value of a context key is or holds a secret.</summary>
    public static bool IsInContext(string key) => Rules.OfName(key) is not null || IsIn(Mdc.Get(key));

    private static bool IsIn(object? value)
    {
        var rules = Rules;
        if (value is string text)
        {
            return InlineSecrets.Mask(rules, text) is not null;
        }

        if (value is null || ContextEntry.IsScalar(value))
        {
            return false;
        }

        if (rules.OfType(value.GetType()).DeclaresSecrets)
        {
            return true;
        }

        // Only the value itself has the keys of its dictionaries, and its texts.
        var thread = FormattingThread.Current;
        int before = thread.Redactions;
        ObjectText.JsonOf(value, rules);
        return thread.Redactions != before;
    }
}
