namespace Springwood;

/// <summary>
/// Where logging reports its own faults, since a log call never throws. Warnings and errors also go to standard error.
/// </summary>
public sealed class StatusChannel
{
    private const int Kept = 256;

    private static readonly TimeSpan RepeatAfter = TimeSpan.FromMinutes(1);

    [ThreadStatic]
    private static bool t_isReporting;

    private readonly StatusChannel? _parent;
    private readonly Queue<Entry> _recent = new();

    internal StatusChannel(StatusChannel? parent) => _parent = parent;

    /// <summary>Raised for each message. A handler's own failure is ignored.</summary>
    public event Action<StatusMessage>? Reported;

    /// <summary>The channel of the whole process. It gets the messages of every engine too.</summary>
    public static StatusChannel Process { get; } = new(null);

    /// <summary>The last 256 messages, oldest first.</summary>
    public IReadOnlyList<StatusMessage> Recent
    {
        get
        {
            lock (_recent)
            {
                return [.. _recent.Select(entry => entry.Message)];
            }
        }
    }

    /// <summary>The lowest level that goes to standard error, or null for none.</summary>
    internal StatusLevel? PrintedFrom { get; set; } = StatusLevel.Warning;

    /// <summary>Reports a message.</summary>
    public void Report(StatusMessage message)
    {
        ArgumentNullException.ThrowIfNull(message);
        for (var channel = this; channel is not null; channel = channel._parent)
        {
            channel.Publish(message);
        }

        if (message.Level >= PrintedFrom)
        {
            StandardError.WriteLine("springwood: " + message);
        }
    }

    /// <summary>Reports a fault that every log call may run into, at most once a minute. False if it was a repeat.</summary>
    /// <param name="text">The message.</param>
    /// <param name="exception">Its cause.</param>
    /// <param name="level">Its level.</param>
    /// <param name="revokedBy">How a message begins that says the opposite, after which this one is news again.</param>
    internal bool ReportFault(
        string text, Exception? exception = null, StatusLevel level = StatusLevel.Error, string? revokedBy = null)
    {
        bool isRepeat = false;
        lock (_recent)
        {
            foreach (var (message, quietUntil) in _recent)
            {
                isRepeat |= message.Text == text && !quietUntil.HasPassed;
                isRepeat &= revokedBy is null || !message.Text.StartsWith(revokedBy, StringComparison.Ordinal);
            }
        }

        if (!isRepeat)
        {
            Report(new StatusMessage(level, text, null, exception));
        }

        return !isRepeat;
    }

    /// <summary>Warns that something undocumented, on which we rely, is different in this version of .NET.</summary>
    internal void ReportChangedPlatform(string what, string effect) => ReportFault(
        $".NET {Environment.Version} has changed {what}. {effect} Update Springwood.", level: StatusLevel.Warning);

    private void Publish(StatusMessage message)
    {
        lock (_recent)
        {
            _recent.Enqueue(new(message, Deadline.After(TimeProvider.System, RepeatAfter)));
            if (_recent.Count > Kept)
            {
                _recent.Dequeue();
            }
        }

        // A handler that logs into a failing appender would otherwise come back here without end.
        if (t_isReporting)
        {
            return;
        }

        t_isReporting = true;
        foreach (var handler in Delegate.EnumerateInvocationList(Reported))
        {
            try
            {
                handler(message);
            }
            catch (Exception)
            {
                // There is nowhere left to report to.
            }
        }

        t_isReporting = false;
    }

    private sealed record Entry(StatusMessage Message, Deadline QuietUntil);
}
