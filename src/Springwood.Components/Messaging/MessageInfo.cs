namespace Springwood.Components;

/// <summary>What is known of a message besides its content.</summary>
/// <param name="Topic">Its topic.</param>
/// <param name="Key">Its key, if it has one.</param>
/// <param name="Id">
/// The id that its publisher gave it, which a repeat has too; null if another library sent it without one.
/// </param>
/// <param name="Attempt">1 at first, then 2 and so on.</param>
/// <param name="Headers">Its headers, as text.</param>
public sealed record MessageInfo(string Topic, string? Key, string? Id, int Attempt, IReadOnlyDictionary<string, string> Headers);
