namespace Springwood.Routing;

/// <summary>Keeps what units of work have waited for.</summary>
internal interface IWaitSink
{
    /// <summary>Whether the waits of the current flow are wanted.</summary>
    bool TakesFlow { get; }

    /// <summary>Takes a wait that has just ended. The event has no time yet.</summary>
    void Add(MdcUnit unit, LogEvent wait);
}
