namespace Springwood.Components;

/// <summary>Keeps a scheduled method on the timers of each process, though the others run once in the cluster.</summary>
[AttributeUsage(AttributeTargets.Method | AttributeTargets.Class)]
public sealed class EveryInstanceAttribute : Attribute;
