namespace Springwood;

/// <summary>A transaction that other code commits unseen, so that nothing can wait for its outcome.</summary>
/// <param name="IsOpen">Whether it has yet to end.</param>
/// <param name="Refusal">What to tell the code that wants to wait.</param>
internal sealed record ForeignTransaction(Func<bool> IsOpen, string Refusal);
