namespace Springwood.Logging.Appenders;

/// <summary>The counts of the appender of one name, which carry on across reloads.</summary>
internal sealed class AppenderCounters
{
    private long _written;
    private long _dropped;
    private long _failed;

    public void AddWritten(long count) => Interlocked.Add(ref _written, count);

    public void AddDropped(long count, bool failed)
    {
        Interlocked.Add(ref _dropped, count);
        if (failed)
        {
            Interlocked.Add(ref _failed, count);
        }
    }

    public AppenderStatistics Read(string name, string? fault) =>
        new(name, Interlocked.Read(ref _written), Interlocked.Read(ref _dropped), Interlocked.Read(ref _failed), fault);
}
