using Springwood.Values;

namespace Springwood.History;

/// <summary>Masks what a stored event has under a name that has become secret since, or is secret only in this service.</summary>
internal static class LateSecrets
{
    private const string ArgumentPrefix = "arg_";

    public static LogEntry Mask(LogEntry entry)
    {
        if (SecretRules.Current is not { HasNames: true } rules)
        {
            return entry;
        }

        KeyValuePair<string, string>[]? fields = null;
        Dictionary<string, string>? masks = null;
        for (int i = 0; i < entry.Fields.Count; i++)
        {
            var (key, value) = entry.Fields[i];
            if (MaskOf(rules, key, value) is { } masked)
            {
                (fields ??= [.. entry.Fields])[i] = new(key, masked);
                (masks ??= [])[value] = masked;
            }
        }

        if (fields is null)
        {
            return entry;
        }

        string message = entry.Message;
        string? exception = entry.Exception;
        foreach (var (value, masked) in masks!.OrderByDescending(mask => mask.Key.Length))
        {
            message = message.Replace(value, masked, StringComparison.Ordinal);
            exception = exception?.Replace(value, masked, StringComparison.Ordinal);
        }

        // A query must not find it in the JSON either.
        return entry with { Message = message, Exception = exception, Fields = fields, Json = null };
    }

    /// <summary>What to show in place of a field's value, or null if it has no secret.</summary>
    private static string? MaskOf(SecretRules rules, string key, string value)
    {
        if (value is "" or SecretMarks.Mask)
        {
            return null;
        }

        if (rules.Names(key.AsSpan(key.StartsWith(ArgumentPrefix, StringComparison.Ordinal) ? ArgumentPrefix.Length : 0)))
        {
            return SecretMarks.Mask;
        }

        // Only the text of an object is left, which does not tell where a member's value ends.
        bool isObject = value.AsSpan().ContainsAny('{', '[');
        return isObject && InlineSecrets.ShowsNamedValue(rules, value) ? SecretMarks.Mask : InlineSecrets.Mask(rules, value);
    }
}
