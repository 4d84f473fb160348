namespace Springwood.Logging.Shipping;

/// <summary>What a server has said of a batch. Credentials are taken out of a reason before it is shown.</summary>
public sealed class SendResult
{
    private SendResult(SendOutcome outcome) => Outcome = outcome;

    /// <summary>It has every record. They count as written.</summary>
    public static SendResult Accepted { get; } = new(SendOutcome.Accepted);

    /// <summary>What becomes of the batch.</summary>
    public SendOutcome Outcome { get; }

    /// <summary>Why it was not accepted whole, or the server's warning.</summary>
    public string? Reason { get; private init; }

    /// <summary>How many records of an accepted batch the server has turned down.</summary>
    public long Refused { get; private init; }

    /// <summary>The pause that the server has asked for.</summary>
    public TimeSpan? RetryAfter { get; private init; }

    /// <summary>
    /// It has taken the batch but for some records, which count as dropped. With none, the reason is a warning.
    /// </summary>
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

    /// <summary>
    /// It has failed, perhaps because of a record, as with HTTP 500. The batch is halved. A record that keeps failing alone
    /// while the server takes one behind it is dropped; as long as all fail, they wait.
    /// </summary>
    public static SendResult Failed(string reason)
    {
        ArgumentNullException.ThrowIfNull(reason);
        return new(SendOutcome.Failed) { Reason = reason };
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

/// <summary>What becomes of a batch.</summary>
public enum SendOutcome
{
    /// <summary>It is done with.</summary>
    Accepted,

    /// <summary>It is halved, or if it is one record, dropped.</summary>
    Rejected,

    /// <summary>It is sent again.</summary>
    TryLater,

    /// <summary>It is halved, or if it is one record, sent again until it is clear whether the server takes others.</summary>
    Failed,
}
