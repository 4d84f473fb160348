namespace Springwood.Events;

/// <summary>What an event asks of the logger that it is being filled for.</summary>
internal abstract class EventTarget
{
    /// <summary>Whether an enum or struct must be kept as an object, beside its text.</summary>
    public virtual bool NeedsBoxes(LogLevel level) => true;
}
