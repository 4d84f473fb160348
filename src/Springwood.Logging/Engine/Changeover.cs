namespace Springwood.Logging.Engine;

/// <summary>The difference between the appenders that run and those of a new pipeline: which stay, start and stop.</summary>
internal sealed class Changeover
{
    private readonly AppenderContext _context;
    private readonly List<AppenderRunner> _started = [];

    /// <summary>Makes the pipeline refer to the appenders that stay, and attaches those that are new.</summary>
    /// <param name="context">The engine's.</param>
    /// <param name="running">The appenders that run, each after those that it writes to.</param>
    /// <param name="entries">Those of them that loggers write to.</param>
    /// <param name="unfinished">Those that earlier reloads are still stopping.</param>
    /// <param name="next">The new pipeline.</param>
    public Changeover(
        AppenderContext context, AppenderRunner[] running, HashSet<AppenderRunner> entries, AppenderRunner[] unfinished,
        Pipeline next)
    {
        _context = context;
        var chosen = new Dictionary<AppenderRunner, AppenderRunner>();
        foreach (var made in next.Appenders)
        {
            var runner = Array.Find(running, old => IsTheSame(old, made)) ?? Attach(made);
            chosen[made] = runner;
            runner.Filters = made.Filters;
            AppenderRunner[] children = [.. made.Children.Select(child => chosen[child])];
            if (!children.SequenceEqual(runner.Children))
            {
                runner.Children = children;
            }
        }

        next.Appenders = [.. next.Appenders.Select(made => chosen[made])];
        Retired = [.. running.Except(next.Appenders)];
        var relays = new Dictionary<AppenderRunner, AppenderRunner>();
        foreach (var logger in next.Loggers.Values)
        {
            for (int i = 0; i < logger.Appenders.Count; i++)
            {
                var entry = chosen[logger.Appenders[i]];
                bool mayOvertake = !_started.Contains(entry) && !entries.Contains(entry)
                    && Retired.Concat(unfinished).Any(old => FeedsTheSame(entry, old));
                logger.Appenders[i] = mayOvertake ? RelayTo(entry, relays) : entry;
            }
        }

        Running = [.. next.Appenders, .. relays.Values];
        foreach (var old in Retired)
        {
            old.Successor = old.Appender is Relay
                ? relays.GetValueOrDefault(old.Children[0], old.Children[0])
                : _started.Find(made => made.Name == old.Name) ?? _started.Find(made => SharesAPath(made, old));
        }
    }

    /// <summary>All that run from now on, each after those that it writes to.</summary>
    public AppenderRunner[] Running { get; }

    public IReadOnlyList<AppenderRunner> Started => _started;

    public AppenderRunner[] Retired { get; }

    /// <summary>
    /// Whether a new appender must wait for an old one to stop: for the order of events, or for a file or a port.
    /// </summary>
    public static bool MustFollow(AppenderRunner made, AppenderRunner old)
    {
        if (made.Appender is Relay || old.Appender is Relay)
        {
            return FeedsTheSame(made, old);
        }

        return made.Name == old.Name || SharesAPath(made, old) || FeedsTheSame(made, old)
            || (!made.IsBuiltIn && made.Appender.GetType() == old.Appender.GetType() && old.Successor is null);
    }

    private static bool IsTheSame(AppenderRunner old, AppenderRunner made) =>
        old.Name == made.Name && (old.Appender == made.Appender || old.Signature?.Matches(made.Signature) == true);

    private static bool SharesAPath(AppenderRunner one, AppenderRunner other) =>
        one.Facts.Paths.Intersect(other.Facts.Paths, AppenderContext.PathComparer).Any();

    /// <summary>Whether an old appender may still have events for one that the other is, or writes to.</summary>
    private static bool FeedsTheSame(AppenderRunner runner, AppenderRunner old) =>
        (old.Appender is not Relay || old.IsHolding) && Below(runner).Append(runner).Intersect(Below(old)).Any();

    private static IEnumerable<AppenderRunner> Below(AppenderRunner runner) =>
        runner.Children.SelectMany(child => Below(child).Append(child));

    private AppenderRunner Attach(AppenderRunner made)
    {
        made.Attach(_context);
        _started.Add(made);
        return made;
    }

    private AppenderRunner RelayTo(AppenderRunner target, Dictionary<AppenderRunner, AppenderRunner> relays)
    {
        if (!relays.TryGetValue(target, out var relay))
        {
            relay = relays[target] = Attach(new AppenderRunner(target.Name, new Relay(target)));
        }

        return relay;
    }

    /// <summary>
    /// Stands before an appender that stays, when the queue in front of it goes. Being new, it holds its events until that queue
    /// is empty, so that they do not overtake.
    /// </summary>
    private sealed class Relay(AppenderRunner target) : BatchingAppender, IBuiltInAppender
    {
        protected override bool IsThreadSafe => true;

        protected override TimeSpan TickPeriod => Timeout.InfiniteTimeSpan;

        public AppenderFacts Describe() =>
            new(target.Facts.Description) { Children = [target], Patience = target.Facts.Patience };

        protected override void Add(LogEvent logEvent, ReadOnlySpan<byte> record, bool isInBatch) => target.Submit(logEvent);
    }
}
