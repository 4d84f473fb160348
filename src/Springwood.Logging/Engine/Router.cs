using Springwood.Events;
using Springwood.Logging.Diagnosis;

namespace Springwood.Logging.Engine;

/// <summary>
/// Works out routes from a pipeline, the host's levels and live changes. Loggers with the same settings share one.
/// </summary>
internal sealed class Router(
    Pipeline pipeline, IReadOnlyList<HostRule> hostRules, LiveRules? live = null, LogTarget[]? targets = null)
{
    private static readonly Comparer<AppenderRunner> ByRiskOfHanging = Comparer<AppenderRunner>.Create((first, second) =>
        first.IsBuiltIn == second.IsBuiltIn
            ? first.MayHang.CompareTo(second.MayHang)
            : second.IsBuiltIn.CompareTo(first.IsBuiltIn));

    private readonly Dictionary<Key, Route> _routes = [];

    public Pipeline Pipeline { get; } = pipeline;

    /// <summary>The targets in force.</summary>
    public LogTarget[] Targets { get; } = targets ?? [];

    public EventTail? Tail => live?.Tail;

    /// <summary>The loggers for which a level is set, whether or not anything has asked for them.</summary>
    public IEnumerable<string> ConfiguredNames => Pipeline.Loggers.Keys.Concat(live?.Levels.Keys ?? [])
        .Concat(hostRules.Where(rule => rule.Level is not null && !rule.Category.Contains('*')).Select(rule => rule.Category));

    public Route For(string name)
    {
        name = LoggerNames.Normalize(name);
        var key = KeyOf(name);
        lock (_routes)
        {
            return _routes.TryGetValue(key, out var route) ? route : _routes[key] = Build(key, name);
        }
    }

    public LoggerLevel Describe(string name)
    {
        name = LoggerNames.Normalize(name);
        var (level, setAt, source, _) = Decide(KeyOf(name));
        string from = setAt == name ? "" : $", from {(setAt.Length == 0 ? LoggerNames.Root : setAt)}";
        return new(name.Length == 0 ? LoggerNames.Root : name, setAt == name ? level : null, level, source + from);
    }

    /// <summary>A message for each logger on which the host and the configuration disagree.</summary>
    public IEnumerable<StatusMessage> Overrides() =>
        from spec in Pipeline.Loggers.Values
        let rule = HostRule.Best(hostRules, spec.Name)
        where spec.Level is not null
            && rule?.Level is not null && rule.Level != spec.Level && rule.Category.Length == spec.Name.Length
        select OverrideOf(spec, rule.Level!.Value);

    // Each new project has a Default, so that one is seldom meant to override a file.
    private static StatusMessage OverrideOf(LoggerSpec spec, LogLevel hosts)
    {
        bool isRoot = spec.Name.Length == 0;
        return new StatusMessage(
            isRoot && spec.Place.Line > 0 ? StatusLevel.Warning : StatusLevel.Note,
            $"{(isRoot ? "The root logger" : $"Logger \"{spec.Name}\"")} is {LevelNames.Of(spec.Level!.Value)} here, but the "
            + $"host's Logging:LogLevel says {LevelNames.Of(hosts)}, which wins. For this level to count, remove "
            + $"Logging:LogLevel:{(isRoot ? "Default" : spec.Name)} from the host's settings, such as appsettings.json.",
            spec.Place);
    }

    private Key KeyOf(string name) => new(
        Pipeline.Ancestry(name).First(),
        hostRules.Count == 0 ? null : HostRule.Best(hostRules, name),
        live?.Levels.Count > 0
            ? live.Levels.Keys.Where(set => LoggerNames.IsAtOrUnder(name, set)).MaxBy(set => set.Length)
            : null,
        Targets.Length == 0 ? "" : string.Concat(Targets.Select(target => LoggerNames.Covers(target.Logger, name) ? "1" : "0")),
        Pipeline.Diagnosis.Recorder?.Covers(name) == true);

    /// <summary>The most specific name wins. At equal names a live change does, then the host.</summary>
    private Decision Decide(Key key)
    {
        var leveled = Pipeline.Ancestry(key.Nearest.Name).FirstOrDefault(spec => spec.Level is not null);
        var winner = key.Rule?.Category.Length >= (leveled?.Name.Length ?? 0) ? key.Rule : null;
        Decision configured = (winner, leveled) switch
        {
            ({ Level: { } hosts }, _) => new(hosts, winner.Category, "the host's Logging:LogLevel", winner),
            (_, { Level: { } own }) => new(own, leveled.Name, leveled.Place.ToString(), winner),
            _ => new(Pipeline.DefaultLevel, "", "the default", winner),
        };
        return key.Changed?.Length >= configured.SetAt.Length
            ? new(live!.Levels[key.Changed], key.Changed, "a live change", null)
            : configured;
    }

    private Route Build(Key key, string name)
    {
        var appenders = new List<AppenderRunner>();
        foreach (var spec in Pipeline.Ancestry(key.Nearest.Name))
        {
            appenders.AddRange(spec.Appenders);
            if (!spec.IsAdditive)
            {
                break;
            }
        }

        var (level, _, _, winner) = Decide(key);
        var applying = Array.FindAll(Targets, target => LoggerNames.Covers(target.Logger, name));

        // Those that could hang come last, so that the others have the event by then.
        AppenderRunner[] ordered = [.. appenders.OrderBy(appender => appender, ByRiskOfHanging)];
        return new Route(Pipeline, level, ordered, winner?.Filter, applying, key.Records, live?.Tail);
    }

    private sealed record Decision(LogLevel Level, string SetAt, string Source, HostRule? Winner);

    private sealed record Key(LoggerSpec Nearest, HostRule? Rule, string? Changed, string Targets, bool Records);
}
