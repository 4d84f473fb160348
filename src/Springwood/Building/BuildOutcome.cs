namespace Springwood.Hosting;

/// <summary>
/// Closes the logging of a host whose build has failed. Nobody has that host to dispose it, and as the newest it would keep the
/// static loggers and the aspects.
/// </summary>
internal sealed class BuildOutcome(HostSetup setup) : IObserver<KeyValuePair<string, object?>>
{
    private bool _isBuilt;

    // Subscribed during the build, so it hears this before a tool that takes the host and then aborts the program.
    public void OnNext(KeyValuePair<string, object?> message) => _isBuilt |= message.Key == "HostBuilt";

    /// <summary>The host disposes its listener however the build ends.</summary>
    public void OnCompleted()
    {
        if (!_isBuilt)
        {
            setup.Logging.Abandon();
        }
    }

    public void OnError(Exception error)
    {
    }
}
