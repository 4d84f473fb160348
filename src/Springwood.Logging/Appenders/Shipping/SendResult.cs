namespace Springwood.Logging.Shipping;

/// <summary>What a server has said of a batch. Credentials are taken out of a reason before it is shown.</summary>
public sealed class SendResult
{
    private SendResult(SendOutcome outcome) => Outcome = outcome;

    /// <summary>It has every record. They count as written.</summary>
    public static SendResult Accepted { get; } = new(SendOutcome.Accepted);

    internal SendOutcome Outcome { get; }

    internal string? Reason { get; private init; }

    internal long Refused { get; private init; }

    internal TimeSpan? RetryAfter { get; private init; }

    /// <summary>It has taken the batch but for some records, which count as dropped. With none, the reason is a warning.</summary>
    public static SendResult AcceptedExcept(long refused, string reason)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(refused);
        ArgumentNullException.ThrowIfNull(reason);
        return new(SendOutcome.Accepted) { Refused = refused, Reason = reason };
    }

    /// <summary>
    /// It is well, but has refused the whole batch for something in it. The batch is halved until that record stands alone, and
    /// only that one is dropped.
    /// </summary>
    public static SendResult Rejected(string reason)
    {
        ArgumentNullException.ThrowIfNull(reason);
        return new(SendOutcome.Rejected) { Reason = reason };
    }

    /// <summary>It cannot take records at present, or refuses the login. They wait, and are sent again after a pause.</summary>
    /// <param name="reason">Why.</param>
    /// <param name="retryAfter">The pause that the server has asked for.</param>
    public static SendResult TryLater(string reason, TimeSpan? retryAfter = null)
    {
        ArgumentNullException.ThrowIfNull(reason);
        return new(SendOutcome.TryLater) { Reason = reason, RetryAfter = retryAfter };
    }
}

internal enum SendOutcome
{
    Accepted,
    Rejected,
    TryLater,
}
