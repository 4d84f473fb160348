using Springwood.Values;

namespace Springwood.Messaging;

/// <summary>Says in short why a delivery failed, for a dead letter's header or a parked event's row.</summary>
internal static class FailureCause
{
    private const int Longest = 1000;

    public static string Of(Exception failure)
    {
        string text = Masking.InText(SecretRules.Current, $"{failure.GetType()}: {ObjectText.MessageOf(failure)}");

        // PostgreSQL takes no NUL, and a driver no half of a surrogate pair.
        return string.Concat(text.EnumerateRunes().Take(Longest).Select(rune => rune.Value == 0 ? " " : rune.ToString()));
    }
}
