namespace Springwood.Logging.Shipping;

/// <summary>Which parts of an event are headers of its message. A value is cut at 1KB, and all of them at 32KB.</summary>
[Flags]
public enum MessageHeaders
{
    /// <summary>Only the trace.</summary>
    None = 0,

    /// <summary><c>categoryName</c>, <c>level</c> and <c>thread</c>, as Spring AMQP names them.</summary>
    Event = 1,

    /// <summary>Each context value.</summary>
    Context = 2,
}
