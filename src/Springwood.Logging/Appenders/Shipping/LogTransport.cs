namespace Springwood.Logging.Shipping;

/// <summary>
/// The way to one kind of server. One thread of the appender's calls it, outside any request, and its constructor opens nothing.
/// </summary>
public abstract class LogTransport
{
    /// <summary>Connects if need be, and returns when the server has answered. An exception means "try later".</summary>
    /// <param name="batch">The records, which are reused after this returns.</param>
    /// <param name="cancellation">Cancelled when a shutdown can wait no longer.</param>
    public abstract SendResult Send(RecordBatch batch, CancellationToken cancellation);

    /// <summary>Lets go of the connection, after a failure and at the end. <see cref="Send"/> may follow.</summary>
    public virtual void Disconnect()
    {
    }
}
