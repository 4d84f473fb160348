namespace Springwood.Cli.Find;

/// <summary>What one <c>springwood find</c> asks for.</summary>
/// <param name="Query">What an event must meet.</param>
/// <param name="Ids">If there are any, the event must also be of the work that has one of them.</param>
/// <param name="AsJson">Whether events are printed as JSON.</param>
internal sealed record FindRequest(HistoryQuery Query, List<string> Ids, bool AsJson);
