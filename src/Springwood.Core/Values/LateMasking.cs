namespace Springwood.Values;

/// <summary>Applies rules to a text that was made before they were known.</summary>
internal static class LateMasking
{
    /// <summary>The text as it would have been; if its object has changed since, with no less masked than that.</summary>
    /// <param name="rules">The rules of now.</param>
    /// <param name="text">The text.</param>
    /// <param name="origin">The object that it was made of, unless that was not kept.</param>
    /// <param name="render">Makes such a text of the object as it is now.</param>
    public static string Apply(SecretRules rules, string text, object? origin, Func<object, SecretRules?, string> render)
    {
        if (origin is not null && (rules.OfType(origin.GetType()).CanHold || InlineSecrets.ShowsNamedValue(rules, text)))
        {
            string fresh = render(origin, rules);
            if (fresh == text || render(origin, null) == text)
            {
                return fresh;
            }

            text = SecretSearch.InOldText(rules, origin, text) ?? text;
        }

        return InlineSecrets.ShowsNamedValue(rules, text) ? SecretMarks.Mask : InlineSecrets.Mask(rules, text) ?? text;
    }
}
