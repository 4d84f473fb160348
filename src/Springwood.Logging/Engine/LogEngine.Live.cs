using Springwood.Logging.Diagnosis;

namespace Springwood;

public sealed partial class LogEngine
{
    private const int MaxTargets = 100;
    private const int MaxLiveLevels = 1000;

    private static readonly TimeSpan DefaultTargetDuration = TimeSpan.FromMinutes(15);

    /// <summary>The targets in force, from the configuration and from code.</summary>
    public IReadOnlyList<LogTarget> Targets => Running.Targets;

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

    /// <summary>From now on keeps the last events, for the diagnostics page.</summary>
    internal EventTail KeepTail(int capacity) =>
        _reloader.Change(live => live with { Tail = live.Tail ?? new EventTail(capacity) }).Tail!;
}
