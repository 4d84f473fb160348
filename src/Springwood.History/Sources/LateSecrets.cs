using Springwood.Values;

namespace Springwood.History;

/// <summary>Masks what a stored event has under a name that has become secret since, or is secret only in this service.</summary>
internal static class LateSecrets
{
    public static LogEntry Mask(LogEntry entry)
    {
        if (SecretRules.Current is not { HasNames: true } rules)
        {
            return entry;
        }

        bool IsInClear(KeyValuePair<string, string> field) =>
            field.Value is not ("" or SecretMarks.Mask) && rules.Names(field.Key.StartsWith("arg_", StringComparison.Ordinal) ? field.Key[4..] : field.Key);

        foreach (var (_, secret) in entry.Fields.Where(IsInClear).OrderByDescending(field => field.Value.Length).ToList())
        {
            entry = entry with
            {
                Message = entry.Message.Replace(secret, SecretMarks.Mask, StringComparison.Ordinal),
                Exception = entry.Exception?.Replace(secret, SecretMarks.Mask, StringComparison.Ordinal),
                Fields = [.. entry.Fields.Select(field => IsInClear(field) ? new(field.Key, SecretMarks.Mask) : field)],

                // A query must not find it there either.
                Json = null,
            };
        }

        return entry;
    }
}
