using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Reflection;
using Springwood.Values;

namespace Springwood.Aspects;

/// <summary>Keeps secrets out of the messages of rules, which are logged. Some of FluentValidation's quote the value.</summary>
internal static class SecretMessages
{
    /// <summary>The message, with the value of its member masked if that is secret.</summary>
    /// <param name="message">What the rule says.</param>
    /// <param name="model">The object that was checked.</param>
    /// <param name="member">A property of it, or a path such as <c>Card.Pin</c>.</param>
    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = SecretMarks.Kept)]
    public static string? Screen(string? message, object model, string member)
    {
        var rules = SecretRules.AndCredentials(SecretRules.Current);
        object? value = model;
        bool isSecret = false;
        foreach (string name in member.Split('.'))
        {
            var properties = value?.GetType().GetProperties(BindingFlags.Public | BindingFlags.Instance) ?? [];
            var found = Array.Find(properties, each => each.Name == name && each.CanRead && each.GetIndexParameters() is []);
            if (found is null)
            {
                return message;
            }

            isSecret |= (SecretMarks.Of(found) ?? rules.OfMember(name, found.PropertyType)) is not null;
            try
            {
                value = found.GetValue(value);
            }
            catch (TargetInvocationException)
            {
                // The rule could not read it either.
                return message;
            }
        }

        if (!isSecret || message is null || Convert.ToString(value, CultureInfo.CurrentCulture) is not { Length: > 0 } text)
        {
            return message;
        }

        return string.Join(SecretMarks.Mask, SplitAtWord(message, text));
    }

    // A short secret may be a part of another word, and to mask that would give it away.
    private static IEnumerable<string> SplitAtWord(string message, string word)
    {
        int start = 0;
        for (int at = Find(0); at >= 0; at = Find(Math.Max(at + 1, start)))
        {
            if (!IsInWord(at - 1) && !IsInWord(at + word.Length))
            {
                yield return message[start..at];
                start = at + word.Length;
            }
        }

        yield return message[start..];

        int Find(int from) => message.IndexOf(word, from, StringComparison.Ordinal);

        bool IsInWord(int index) => index >= 0 && index < message.Length && char.IsLetterOrDigit(message[index]);
    }
}
