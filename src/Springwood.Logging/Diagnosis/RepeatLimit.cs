using System.Collections.Concurrent;
using Springwood.Routing;

namespace Springwood.Logging.Diagnosis;

/// <summary>Lets each call site write so many events in a period, and then says in one line how many it left out.</summary>
internal sealed class RepeatLimit(int count, TimeSpan period, TimeProvider time)
{
    // Messages that are put together at run time look like a site each. Past this many, the rest are not limited.
    private const int MaxSites = 10_000;
    private const int QuietPeriods = 3;

    private readonly ConcurrentDictionary<(EventLogger Logger, LogLevel Level, object Place, int Line, Type? Failure), Site>
        _sites = new();

    private int _siteCount;

    public int Count => count;

    public TimeSpan Period => period;

    public bool Admits(EventLogger logger, LogEvent logEvent)
    {
        if (logger.Name == LoggerNames.Audit)
        {
            return true;
        }

        // One site logs all unhandled exceptions, and a storm of one kind must not hide another.
        var key = (logger, logEvent.Level, (object?)logEvent.Interpolated ?? logEvent.CallerFile ?? logEvent.Template,
            logEvent.CallerLine, logEvent.Exception?.GetType());
        if (!_sites.TryGetValue(key, out var site))
        {
            if (_siteCount >= MaxSites)
            {
                return true;
            }

            Interlocked.Increment(ref _siteCount);
            site = _sites.GetOrAdd(key, new Site(logEvent.Template));
        }

        LogEvent? summary = null;
        bool admits;
        lock (site)
        {
            if (site.Seen == 0 || time.GetElapsedTime(site.Start) >= period)
            {
                summary = TakeSummary(logger, logEvent.Level, site);
                site.Start = time.GetTimestamp();
                site.Seen = 0;
            }

            admits = site.Seen < count;
            if (admits)
            {
                site.Seen++;
            }
            else
            {
                site.LeftOut++;
            }
        }

        Write(logger, summary);
        return admits;
    }

    /// <summary>Reports on the periods that have ended, or on all, and forgets the sites that have gone quiet.</summary>
    public void Sweep(bool all)
    {
        foreach (var (key, site) in _sites)
        {
            LogEvent? summary;
            lock (site)
            {
                var age = time.GetElapsedTime(site.Start);
                summary = all || age >= period ? TakeSummary(key.Logger, key.Level, site) : null;
                if (age >= QuietPeriods * period)
                {
                    _sites.TryRemove(key, out _);
                }
            }

            Write(key.Logger, summary);
        }

        _siteCount = _sites.Count;
    }

    private static void Write(EventLogger logger, LogEvent? summary)
    {
        if (summary is not null)
        {
            logger.Write(summary, LoggingThread.Current);
        }
    }

    private static LogEvent? TakeSummary(EventLogger logger, LogLevel level, Site site)
    {
        long leftOut = site.LeftOut;
        site.LeftOut = 0;
        return leftOut == 0 ? null : new LogEvent(
            default,
            level,
            logger.Name,
            FormattableString.Invariant($"Left out {leftOut} more events like: {site.Template}"),
            LogContext.Empty.With("leftOut", leftOut),
            threadName: LoggingThread.Current.Name)
        {
            IsWanted = true,
        };
    }

    private sealed class Site(string template)
    {
        public string Template => template;

        public long Start { get; set; }

        public int Seen { get; set; }

        public long LeftOut { get; set; }
    }
}
