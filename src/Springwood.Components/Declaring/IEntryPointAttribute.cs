namespace Springwood.Components;

/// <summary>An attribute that has a method called from outside: by an event, a schedule or a message.</summary>
internal interface IEntryPointAttribute;
