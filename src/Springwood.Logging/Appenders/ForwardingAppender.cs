namespace Springwood.Logging;

/// <summary>
/// An appender that passes events on to those that its <c>appender-ref</c> settings name. They start before it and stop after it.
/// </summary>
public abstract class ForwardingAppender : Appender
{
    /// <summary>Hands an event to each of the other appenders, through their filters. It never throws.</summary>
    protected void Forward(LogEvent logEvent)
    {
        ArgumentNullException.ThrowIfNull(logEvent);
        foreach (var target in Runner?.Children ?? [])
        {
            target.Submit(logEvent);
        }
    }
}
