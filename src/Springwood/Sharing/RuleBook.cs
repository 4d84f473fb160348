using System.Globalization;
using Springwood.Events;
using Springwood.Logging.Diagnosis;

namespace Springwood.Sharing;

/// <summary>The shared rules that this instance knows, which it keeps in force in its engine, and who else holds them.</summary>
internal sealed class RuleBook(LogEngine engine, TimeProvider time, ILogger log)
{
    public const int MostRules = 300;

    private const int MostPeers = 1000;

    private static readonly TimeSpan GoneAfter = TimeSpan.FromSeconds(35);

    private readonly Lock _lock = new();
    private readonly Dictionary<(string, string?, string?), SharedRule> _rules = [];
    private readonly Dictionary<string, (string[] Holds, Deadline Gone)> _peers = [];

    public SharedRule[] Rules
    {
        get
        {
            lock (_lock)
            {
                DropOld();
                return [.. _rules.Values];
            }
        }
    }

    /// <summary>The ids of the rules in force here. A level that has since been set only here is not.</summary>
    public string[] Holds
    {
        get
        {
            var live = engine.Live;
            return
            [
                .. live.SharedLevels.Where(level => !live.Levels.ContainsKey(level.Logger)).Select(level => level.Id),
                .. engine.Targets.Where(target => target.Use.IsShared).Select(target => target.Use.Id),
            ];
        }
    }

    /// <summary>The live instances, this one too: all, or those that hold a rule.</summary>
    public string[] Instances(string? holding = null)
    {
        string[] own = holding is null || Holds.Contains(holding) ? [engine.Instance] : [];
        lock (_lock)
        {
            DropOld();
            var peers = _peers.Where(peer => holding is null || peer.Value.Holds.Contains(holding));
            return [.. peers.Select(peer => peer.Key).Concat(own).Order(StringComparer.Ordinal)];
        }
    }

    /// <summary>Notes who has announced what, and tells whether that is a newcomer.</summary>
    public bool NotePeer(Announcement heard, TimeSpan age)
    {
        lock (_lock)
        {
            DropOld();
            bool wasKnown = _peers.Remove(heard.Instance);
            if (heard.IsLeaving || heard.Instance == engine.Instance || age >= GoneAfter || _peers.Count >= MostPeers)
            {
                return false;
            }

            _peers[heard.Instance] = (heard.Holds, Deadline.After(time, GoneAfter - age));
            return !wasKnown;
        }
    }

    /// <summary>Puts in force the rules that are news, and tells whether any was.</summary>
    public bool Learn(IEnumerable<SharedRule> rules)
    {
        List<SharedRule> news = [];
        var now = time.GetUtcNow();
        lock (_lock)
        {
            DropOld();
            foreach (var rule in rules.Where(rule => rule.IsKept(now) && rule.IsWhole))
            {
                // Instances that are each under the limit may together be a little over it.
                if (_rules.TryGetValue(rule.Subject, out var known) ? rule.Replaces(known) : _rules.Count < 2 * MostRules)
                {
                    _rules[rule.Subject] = rule;
                    news.Add(rule);
                }
            }

            if (news.Count > 0)
            {
                Apply(news, now);
            }
        }

        foreach (var rule in news.Where(rule => rule.IsInForce(now)))
        {
            string level = LevelNames.Of(rule.Level!.Value);
            string logger = rule.Logger.Length == 0 ? LoggerNames.Root : rule.Logger;
            string work = rule.Key is null ? "all work" : $"one {rule.Key}";
            string until = rule.Until.ToString("u", CultureInfo.InvariantCulture);
            log.Info($"{logger:@sharedLogger} is at {level:@sharedLevel} for {work} on all instances until {until}");
        }

        return news.Count > 0;
    }

    private static LogTarget TargetOf(SharedRule rule) => new(rule.Key!, rule.Value!, rule.Level!.Value)
    {
        Logger = rule.Logger.Length == 0 ? null : rule.Logger,
        Until = rule.Until,
        Use = new TargetUse { Id = rule.Id, IsShared = true },
    };

    private void Apply(List<SharedRule> news, DateTimeOffset now)
    {
        var inForce = _rules.Values.Where(rule => rule.IsInForce(now)).OrderBy(rule => rule.SetAt)
            .ToLookup(rule => rule.Key is null);
        engine.UseShared(
            [.. inForce[true].Select(rule => new SharedLevel(rule.Id, rule.Logger, rule.Level!.Value, rule.Until))],
            [.. inForce[false].Select(TargetOf)],
            [.. news.Where(rule => rule.Key is null && rule.Until > now).Select(rule => rule.Logger)]);
    }

    private void DropOld()
    {
        var now = time.GetUtcNow();
        foreach (var (subject, rule) in _rules)
        {
            if (!rule.IsKept(now))
            {
                _rules.Remove(subject);
            }
        }

        foreach (var (name, peer) in _peers)
        {
            if (peer.Gone.HasPassed)
            {
                _peers.Remove(name);
            }
        }
    }
}
