namespace Springwood.Logging.Diagnosis;

/// <summary>What has been set on a running engine. It outlasts reloads, but not the process.</summary>
internal sealed record LiveRules
{
    /// <summary>Levels by logger, with the root under the empty name.</summary>
    public IReadOnlyDictionary<string, LogLevel> Levels { get; init; } = new Dictionary<string, LogLevel>();

    /// <summary>
    /// Those from code and those from the configuration, the latter also after their end, so that they stay ended.
    /// </summary>
    public LogTarget[] Targets { get; init; } = [];

    /// <summary>The levels that are set for all instances. One of <see cref="Levels"/> with the same name wins.</summary>
    public SharedLevel[] SharedLevels { get; init; } = [];

    public LogTarget[] SharedTargets { get; init; } = [];

    public EventTail? Tail { get; init; }

    /// <summary>Takes over a configuration's targets. One that was there before keeps its end.</summary>
    public LiveRules With(LogTarget[] configured, DateTimeOffset now) =>
        Targets.Length + configured.Length == 0 ? this : this with
        {
            Targets =
            [
                .. configured.Select(target => target.For is not { } duration ? target
                    : Array.Find(Targets, known => known with { Until = target.Until } == target)
                        ?? target with { Until = target.Until < now + duration ? target.Until : now + duration }),
                .. Targets.Where(target => !target.IsConfigured && target.Until > now),
            ],
        };

    public LogTarget[] ActiveAt(DateTimeOffset now) => [.. Targets.Concat(SharedTargets).Where(target => !(target.Until <= now))];

    /// <summary>These rules without the shared levels that have ended.</summary>
    public LiveRules At(DateTimeOffset now) =>
        SharedLevels.Length == 0 ? this : this with { SharedLevels = Array.FindAll(SharedLevels, level => level.Until > now) };

    /// <summary>These rules with the shared levels among <see cref="Levels"/>.</summary>
    public LiveRules Merged()
    {
        if (SharedLevels.Length == 0)
        {
            return this;
        }

        var levels = Levels.ToDictionary();
        foreach (var shared in SharedLevels)
        {
            levels.TryAdd(shared.Logger, shared.Level);
        }

        return this with { Levels = levels };
    }
}

/// <summary>A level that is set for all instances, with the root under the empty name.</summary>
internal sealed record SharedLevel(string Id, string Logger, LogLevel Level, DateTimeOffset Until);
