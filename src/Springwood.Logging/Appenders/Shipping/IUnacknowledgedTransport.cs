namespace Springwood.Logging.Shipping;

/// <summary>
/// A transport whose server acknowledges nothing, so that only the life of the connection tells what has arrived.
/// </summary>
internal interface IUnacknowledgedTransport
{
    /// <summary>Whether the connection has had its time, and should be finished so that another is made.</summary>
    bool IsDue { get; }

    /// <summary>Whether a connection is so young that its end would mean that the server does not want what is sent.</summary>
    bool IsNew { get; }

    Link Probe();

    /// <summary>Ends a connection in good order. True if the server has read all that was sent.</summary>
    bool Finish();
}

internal enum Link
{
    Alive,

    /// <summary>The server has closed it, with nothing left unread.</summary>
    Closed,
    Broken,
}
