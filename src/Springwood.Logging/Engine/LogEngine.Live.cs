using Springwood.Logging.Diagnosis;

namespace Springwood;

public sealed partial class LogEngine
{
    private const int MaxTargets = 100;
    private const int MaxLiveLevels = 1000;

    private static readonly TimeSpan DefaultTargetDuration = TimeSpan.FromMinutes(15);

    /// <summary>The targets in force, from the configuration and from code.</summary>
    public IReadOnlyList<LogTarget> Targets => Running.Targets;

    internal LiveRules Live => _reloader.Live;

    /// <summary>
    /// Each logger that exists or is configured, and those above them, with its level and where that comes from.
    /// </summary>
    public IReadOnlyList<LoggerLevel> GetLevels() => Running.DescribeLoggers();

    /// <summary>The level that a logger has, or would have, and where that comes from.</summary>
    public LoggerLevel GetLevel(string loggerName) => Running.Describe(loggerName);

    /// <summary>
    /// Sets the level of a logger and of those under it until the process ends. Null goes back to the configured one.
    /// </summary>
    /// <exception cref="InvalidOperationException">1,000 levels are set already.</exception>
    public void SetLevel(string loggerName, LogLevel? level)
    {
        string name = LoggerNames.Normalize(loggerName);
        _reloader.Change(live =>
        {
            var levels = live.Levels.Where(set => set.Key != name).ToDictionary();
            if (level is not null)
            {
                levels[name] = levels.Count < MaxLiveLevels
                    ? level.Value
                    : throw new InvalidOperationException($"At most {MaxLiveLevels} levels can be set on a running engine.");
            }

            return live with { Levels = levels };
        });
    }

    /// <summary>Puts a target in force, in place of an equal one, and returns it with its end.</summary>
    /// <param name="target">The rule.</param>
    /// <param name="duration">How long it lasts. By default until its <see cref="LogTarget.Until"/>, else for 15 minutes.</param>
    /// <exception cref="InvalidOperationException">100 targets are in force already.</exception>
    public LogTarget AddTarget(LogTarget target, TimeSpan? duration = null)
    {
        ArgumentNullException.ThrowIfNull(target);
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(duration ?? TimeSpan.MaxValue, TimeSpan.Zero, nameof(duration));
        var now = _reloader.Now;
        var added = target with
        {
            IsConfigured = false,
            For = null,
            Use = new TargetUse(),
            Until = (now + duration) ?? target.Until ?? now + DefaultTargetDuration,
        };
        _reloader.Change(live =>
            live.Targets.Where(known => known with { Until = added.Until } != added).ToList() is { Count: < MaxTargets } others
                ? live with { Targets = [.. others, added] }
                : throw new InvalidOperationException($"At most {MaxTargets} targets can be in force."));
        return added;
    }

    /// <summary>Ends a target that <see cref="AddTarget"/> returned, before its time.</summary>
    public void RemoveTarget(LogTarget target) =>
        _reloader.Change(live =>
            live with { Targets = Array.FindAll(live.Targets, known => known != target || known.IsConfigured) });

    /// <summary>Puts in force what is set for all instances. Each ends by this engine's clock, whatever is heard later.</summary>
    /// <param name="levels">All such levels.</param>
    /// <param name="targets">All such targets.</param>
    /// <param name="changed">The loggers of which there is news, which replaces a level that was set only here.</param>
    internal void UseShared(SharedLevel[] levels, LogTarget[] targets, HashSet<string> changed) =>
        _reloader.Change(live => live with
        {
            Levels = live.Levels.Where(set => !changed.Contains(set.Key)).ToDictionary(),
            SharedLevels = levels,

            // One that stays keeps its count.
            SharedTargets = Array.ConvertAll(
                targets, target => Array.Find(live.SharedTargets, known => known.Use.Id == target.Use.Id) ?? target),
        });

    /// <summary>Why a target may never let anything through, or null.</summary>
    internal string? WarningOf(LogTarget target)
    {
        var levels = Running.LevelsUnder(target.Logger);
        if (levels.Count == 0)
        {
            return $"No logger in use is under \"{target.Logger}\".";
        }

        if (levels.TrueForAll(level => level <= target.Level || level == LogLevel.None))
        {
            return "It changes nothing, since each of its loggers has that level already or is off.";
        }

        return target.Use.LacksKey ? $"No call that it could let through has had the key \"{target.Key}\" so far." : null;
    }

    /// <summary>From now on keeps the last events, for the diagnostics page.</summary>
    internal EventTail KeepTail(int capacity) =>
        _reloader.Change(live => live with { Tail = live.Tail ?? new EventTail(capacity) }).Tail!;
}
