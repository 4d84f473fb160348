using Springwood.Values;

namespace Springwood.Events;

/// <summary>What an event asks of the logger that it is being filled for.</summary>
internal abstract class EventTarget
{
    /// <summary>Those of the host or engine that the logger belongs to, if it belongs to one.</summary>
    public HostSecrets? Secrets { get; set; }

    /// <summary>What is secret in its events; null if nothing is.</summary>
    public SecretRules? Rules => Secrets is null ? SecretRules.Current : Secrets.Rules;

    /// <summary>Whether its events wait for a host, whose rules are then applied to the objects that they were given.</summary>
    public virtual bool HoldsEvents => false;

    /// <summary>Whether an enum or struct must be kept as an object, beside its text.</summary>
    public virtual bool NeedsBoxes(LogLevel level) => true;
}
