using Microsoft.Extensions.Compliance.Classification;
using Microsoft.Extensions.Compliance.Redaction;
using Springwood.Values;

namespace Springwood.Telemetry;

/// <summary>The host's redactors. With none, the library would log a classified value in clear; here it is masked.</summary>
internal sealed class GuardedRedactors(IRedactorProvider? host) : IRedactorProvider
{
    private static readonly MaskRedactor Mask = new();

    // Not the exception itself, whose message may quote the value.
    public static void Report(Exception failure) => StatusChannel.Process.ReportFault(
        $"The redactor of a [LoggerMessage] call threw {failure.GetType().Name}, so the value is masked.");

    public Redactor GetRedactor(DataClassificationSet classifications)
    {
        try
        {
            return host?.GetRedactor(classifications) ?? Mask;
        }
        catch (Exception failure)
        {
            Report(failure);
            return Mask;
        }
    }

    private sealed class MaskRedactor : Redactor
    {
        public override int GetRedactedLength(ReadOnlySpan<char> input) => SecretMarks.Mask.Length;

        public override int Redact(ReadOnlySpan<char> source, Span<char> destination)
        {
            SecretMarks.Mask.CopyTo(destination);
            return SecretMarks.Mask.Length;
        }
    }
}
