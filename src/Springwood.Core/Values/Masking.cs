namespace Springwood.Values;

/// <summary>Makes what is logged in place of a secret.</summary>
internal static class Masking
{
    public static string Hide(SecretRules? rules, Attribute mark, object? value)
    {
        if (mark is SecretAttribute || rules?.Redactor is not { } redact)
        {
            return SecretMarks.Mask;
        }

        // A redactor that logs, or reads the context, would come back here without end.
        var thread = FormattingThread.Current;
        if (thread.IsInRedactor)
        {
            return SecretMarks.Mask;
        }

        thread.IsInRedactor = true;
        try
        {
            return redact(mark, value as string ?? ObjectText.Of(value, rules)) ?? SecretMarks.Mask;
        }
        catch (Exception exception)
        {
            // Not the exception itself, whose message may quote the value.
            StatusChannel.Process.ReportFault(
                $"The redactor of {mark.GetType().Name} threw {exception.GetType().Name}, so the value is masked.");
            return SecretMarks.Mask;
        }
        finally
        {
            thread.IsInRedactor = false;
        }
    }

    /// <summary>The text itself, unless a rule names a value in it.</summary>
    public static string InText(SecretRules? rules, string text)
    {
        if (rules is null || InlineSecrets.Mask(rules, text) is not { } masked)
        {
            return text;
        }

        FormattingThread.Current.Redactions++;
        return masked;
    }
}
