using Springwood.Bench.Logging;
using Springwood.Bench.Network;

namespace Springwood.Bench;

/// <summary>
/// Every table that the benchmark can make. A suite is built only when asked for, so a child process loads no other.
/// </summary>
internal static class Suites
{
    public static readonly (string Name, Func<Case[]> Cases)[] All =
    [
        ("files", FileCases.Headline),
        ("calls", CallCases.All),
        ("ways", FileCases.OtherWays),
        ("latency", LatencyCases.All),
        ("web", WebCases.All),
        ("overhead", OverheadCases.All),
        ("start", () => [FirstAnswerCases.Case]),
        ("scale", ScaleCases.All),
        ("network", NetworkCases.All),
        ("diagnosis", DiagnosisCases.All),
        ("search", Searching.SearchCases.All),
        ("aspects", Aspects.AdviceCases.All),
        ("weaving", Aspects.BuildCases.All),
        ("components", Components.ResolveCases.All),
        ("events", Events.PublishCases.All),
        ("outbox", Outboxes.OutboxCases.All),
    ];
}
