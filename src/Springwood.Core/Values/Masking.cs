namespace Springwood.Values;

/// <summary>Makes what is logged in place of a secret.</summary>
internal static class Masking
{
    public static string Hide(Attribute mark, object? value)
    {
        if (mark is SecretAttribute || SecretMarks.Redactor is not { } redact)
        {
            return SecretMarks.Mask;
        }

        try
        {
            return redact(mark, value as string ?? ObjectText.Of(value)) ?? SecretMarks.Mask;
        }
        catch (Exception exception)
        {
            // Not the exception itself, whose message may quote the value.
            StatusChannel.Process.ReportFault(
                $"The redactor of {mark.GetType().Name} threw {exception.GetType().Name}, so the value is masked.");
            return SecretMarks.Mask;
        }
    }
}
