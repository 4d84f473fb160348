namespace Springwood.Logging.Shipping;

/// <summary>
/// Opens an appender's spool. If it cannot, as while the process before this one is still ending, it tries again each second.
/// </summary>
internal sealed class SpoolOpener(AppenderRunner owner, string folder, string format, long capacity)
{
    private Deadline _pause;

    public static TimeSpan Period => TimeSpan.FromSeconds(1);

    /// <summary>Why there is no spool, or null once there is.</summary>
    public string? Fault { get; private set; }

    public Spool? OpenIfDue() => _pause.HasPassed ? Open() : null;

    public Spool? Open()
    {
        try
        {
            var spool = new Spool(
                folder, format, capacity, text => owner.Context.ReportAside($"Appender \"{owner.Name}\": {text}"));
            if (Fault is not null)
            {
                owner.Context.Status.ReportFault($"Appender \"{owner.Name}\" has its spool now.", level: StatusLevel.Warning);
            }

            Fault = null;
            return spool;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            if (Fault is null)
            {
                owner.Context.Status.ReportFault(
                    $"Appender \"{owner.Name}\" cannot open its spool \"{folder}\", so events wait in memory until it can. "
                    + "Each appender of each process needs a folder of its own that it may write to.",
                    exception);
            }

            Fault = $"It has no spool: {exception.Message}";
            _pause = RealTime.After(Period);
            return null;
        }
    }
}
