namespace Springwood.Routing;

/// <summary>Stands before a host's logger, and may keep an event from the engine and from every provider.</summary>
internal interface IEventGate
{
    /// <summary>Whether the event goes on now. To write it later, give a copy to the logger.</summary>
    bool Admits(EventLogger logger, LogEvent logEvent);
}
