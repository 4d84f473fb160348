using System.Text;
using Springwood.Components;

namespace Springwood.Messaging;

/// <summary>
/// Makes dead letters. A listener waits until its letter is taken, so one that a broker would refuse for its size is cut.
/// </summary>
internal static class DeadLetters
{
    private const string CutHeader = "dead-cut";
    private const int LongestName = 255;
    private const int LongestCutBody = 64 * 1024;

    // RabbitMQ ends the connection over headers that outgrow one frame of 128KB.
    private const int MostHeaderBytes = 64 * 1024;
    private const int BytesAroundHeader = 8;

    public static BrokerMessage Of(BrokerMessage message, string listener, Exception exception, string errorId, int attempts)
    {
        var headers = Fitting(message.Headers);
        if (headers.Count < message.Headers.Count)
        {
            headers[CutHeader] = "headers";
        }

        if (message.Position is not null)
        {
            headers["dead-position"] = message.Position;
        }

        headers["dead-cause"] = FailureCause.Of(exception);
        headers["dead-error-id"] = errorId;
        headers["dead-listener"] = listener;
        headers["dead-attempts"] = FormattableString.Invariant($"{attempts}");
        return message with { Topic = message.Topic + ".dead", IsDeadLetter = true, Headers = headers };
    }

    /// <summary>The letter with at most half its body, and without a key that may be the cause.</summary>
    public static BrokerMessage Smaller(BrokerMessage letter) =>
        (letter.RawKey?.Length > LongestName ? letter with { Key = null, RawKey = null } : letter) with
        {
            Body = letter.Body?[..Math.Min(letter.Body.Length / 2, LongestCutBody)],
            Headers = new Dictionary<string, string>(letter.Headers) { [CutHeader] = "body" },
        };

    // The smallest first, which keeps the ids and the context.
    private static Dictionary<string, string> Fitting(IReadOnlyDictionary<string, string> headers)
    {
        long total = 0;
        return headers.Where(header => Encoding.UTF8.GetByteCount(header.Key) <= LongestName).OrderBy(SizeOf)
            .TakeWhile(header => (total += SizeOf(header)) <= MostHeaderBytes).ToDictionary();

        static int SizeOf(KeyValuePair<string, string> header) =>
            Encoding.UTF8.GetByteCount(header.Key) + Encoding.UTF8.GetByteCount(header.Value) + BytesAroundHeader;
    }
}
