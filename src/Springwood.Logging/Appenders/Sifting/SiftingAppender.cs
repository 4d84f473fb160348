using System.Collections.Concurrent;

namespace Springwood.Logging.Appenders;

/// <summary>Gives each value of a context key an appender of its own. They are all counted under this one's name.</summary>
internal sealed class SiftingAppender : BatchingAppender, IBuiltInAppender
{
    private const string ByContextName = "ContextBasedDiscriminator";

    // A user's appender starts and stops under the lock, and may be waiting for a caller.
    private static readonly TimeSpan LockWait = TimeSpan.FromMilliseconds(500);

    // Children are made and closed under this lock, so that a value's file is never open twice.
    private readonly Lock _lock = new();
    private readonly ConcurrentDictionary<string, SiftedChild> _children = new(StringComparer.Ordinal);
    private readonly ConcurrentQueue<SiftedChild> _inBatch = new();
    private readonly SiftTemplate? _template;
    private readonly LogDiscriminator? _discriminator;
    private readonly string _key;
    private readonly string _defaultValue;
    private readonly bool _readsContext;
    private readonly TimeSpan _timeout;
    private readonly int _maxCount;
    private volatile bool _isClosed;

    public SiftingAppender(PluginSettings settings)
    {
        int errors = settings.Binding.Report.Errors;
        var discriminator = settings.Section("discriminator");
        string? name = (discriminator?.Node.Class ?? discriminator?.Node.Text)?.Replace("ch.qos.logback.classic.sift.", "");
        bool IsNamed(string known) => name is not null && (ConfigNode.SameName(name, known)
            || ConfigNode.SameName(name + "Discriminator", known));
        bool isUsers = !string.IsNullOrEmpty(name) && !IsNamed("MDCBasedDiscriminator") && !IsNamed(ByContextName);
        _discriminator = isUsers ? settings.Binding.Create<LogDiscriminator>(discriminator!, null) : null;
        bool isKnown = settings.Binding.Report.Errors == errors;
        discriminator ??= settings;
        _readsContext = !isUsers && !IsNamed(ByContextName);
        string usualKey = isUsers ? "value" : "contextName";
        _key = _readsContext ? discriminator.RequiredText("key") : discriminator.Text("key") ?? usualKey;
        string defaultValue = discriminator.Text("defaultValue") is { Length: > 0 } text ? text : "unknown";
        _defaultValue = _readsContext || isUsers ? defaultValue : settings.Layouts.ContextName;
        _timeout = settings.Duration("timeout", TimeSpan.FromMinutes(30));
        _maxCount = settings.Number("maxAppenderCount", 1000, 1);

        // Without its key, a template would only add messages that mislead.
        _template = isKnown ? SiftTemplate.Read(settings) : null;
        if (!isKnown)
        {
            settings.SkipRest();
        }
    }

    protected override bool IsThreadSafe => true;

    protected override TimeSpan TickPeriod =>
        TimeSpan.FromTicks(Math.Clamp(_timeout.Ticks / 4, TimeSpan.TicksPerSecond / 4, TimeSpan.TicksPerMinute));

    private AppenderContext Context => Runner.Context;

    public AppenderFacts Describe()
    {
        var sample = _template?.Sample.Facts ?? new AppenderFacts("");
        return sample with
        {
            Description = $"for each {_key}: {Readable(sample.Description)}",
            Paths = [.. sample.Paths.Select(Readable)],
            Children = _template?.Sample.Children ?? [],
            MayLog = false,
            IsTransparent = false,
            Fault = () => _children.Select(pair => pair.Value.Runner.Fault).FirstOrDefault(fault => fault is not null),
        };
    }

    protected override void Add(LogEvent logEvent, ReadOnlySpan<byte> record, bool isInBatch)
    {
        string? text = _readsContext ? logEvent.GetContextText(_key) : _discriminator?.ValueOf(logEvent);
        string value = string.IsNullOrEmpty(text) ? _defaultValue : text;
        if (!_children.TryGetValue(value, out var child) || !child.TryEnter())
        {
            child = EnterNew(value, logEvent);
        }

        if (child is null)
        {
            return;
        }

        child.LastUsed = Context.Time.GetTimestamp();
        child.Runner.Submit(logEvent, isInBatch);
        child.Exit();
        if (isInBatch && child.JoinBatch())
        {
            _inBatch.Enqueue(child);
        }
    }

    protected override void EndBatch()
    {
        while (_inBatch.TryDequeue(out var child))
        {
            child.EndBatch();
        }
    }

    protected override void Flush()
    {
        foreach (var (_, child) in _children)
        {
            if (child.TryEnter())
            {
                child.Runner.IsStuck |= Runner.IsStuck;
                child.Runner.Flush();
                child.Exit();
            }
        }
    }

    protected override void Tick()
    {
        if (!_lock.TryEnter(LockWait))
        {
            return;
        }

        try
        {
            foreach (var (value, child) in _children)
            {
                if (Context.Time.GetElapsedTime(child.LastUsed) >= _timeout && child.TryRetire())
                {
                    Remove(value, child);
                }
            }
        }
        finally
        {
            _lock.Exit();
        }
    }

    protected override void Stop()
    {
        // If a child's start hangs under the lock, the others are closed all the same.
        bool hasLock = _lock.TryEnter(AppenderRunner.StallLimit);
        _isClosed = true;
        if (hasLock)
        {
            _lock.Exit();
        }

        // Queues and servers may each take their time, so they take it side by side.
        bool areFiles = _template?.Sample is { Appender: StreamAppender, MayStall: false };
        var stops = new List<Thread>();
        foreach (var (value, child) in _children)
        {
            if (child.TryRetire() && areFiles)
            {
                Remove(value, child);
            }
            else
            {
                stops.Add(Background.Run(Name, () => Remove(value, child)));
            }
        }

        foreach (var stop in stops)
        {
            stop.Join();
        }
    }

    private string Readable(string text) => text.Replace(ConfigNode.SiftedValue, $"${{{_key}}}", StringComparison.Ordinal);

    /// <summary>Null if the event has been dropped or deferred.</summary>
    private SiftedChild? EnterNew(string value, LogEvent logEvent)
    {
        // A child that logs as it starts or stops must not come back here.
        if (_lock.IsHeldByCurrentThread)
        {
            Health.CountDropped(1);
            return null;
        }

        while (!_lock.TryEnter(LockWait))
        {
            if (_isClosed)
            {
                Health.CountFailed(1);
                return null;
            }

            if (!Runner.IsDraining)
            {
                Runner.Defer(logEvent);
                return null;
            }
        }

        try
        {
            var child = _children.GetValueOrDefault(value) ?? Open(value);
            if (child?.TryEnter() == true)
            {
                return child;
            }

            Health.CountDropped(1);
            return null;
        }
        finally
        {
            _lock.Exit();
        }
    }

    private SiftedChild? Open(string value)
    {
        if (_isClosed || _template is null)
        {
            return null;
        }

        var runner = Make(value, _template);
        MakeRoom();
        runner.Owner = Runner;
        runner.Attach(Context);
        runner.Start();
        return _children[value] = new SiftedChild(runner) { LastUsed = Context.Time.GetTimestamp() };
    }

    private AppenderRunner Make(string value, SiftTemplate template)
    {
        // The default is the author's own text.
        string name = value == _defaultValue ? value : SiftedName.Of(value);
        var runner = template.Make(name, Name);
        if (runner.Facts.Paths.Where((_, i) => ConfigNode.IsSifted(template.Sample.Facts.Paths[i])).Any(IsAnothers))
        {
            runner = template.Make(SiftedName.Apart(name, value), Name);
            Status.ReportFault(
                $"A value of \"{_key}\" names a file or archive of another appender or value, so appender \"{Name}\" adds "
                + "~~ and a digest to it.",
                level: StatusLevel.Warning);
        }

        foreach (string path in runner.Facts.Paths)
        {
            Context.SiftedPaths[path] = true;
        }

        return runner;
    }

    private bool IsAnothers(string path) => Context.SiftedPaths.ContainsKey(path) || Context.Running.Append(Runner).Any(
        other => other.Facts.Paths.Contains(path, AppenderContext.PathComparer) || other.Facts.TakesForArchive(path));

    private void MakeRoom()
    {
        while (_children.Count >= _maxCount)
        {
            // If each has a thread inside, the cap is passed for now, by at most the number of threads.
            var (value, child) = _children.OrderBy(pair => pair.Value.LastUsed).FirstOrDefault(pair => pair.Value.TryRetire());
            if (child is null)
            {
                return;
            }

            Remove(value, child);
        }
    }

    private void Remove(string value, SiftedChild child)
    {
        if (!_children.TryRemove(KeyValuePair.Create(value, child)))
        {
            return;
        }

        child.Runner.IsStuck |= Runner.IsStuck;
        child.Runner.Stop(isReload: Runner.IsBeingReplaced || !_isClosed);
        foreach (string path in child.Runner.Facts.Paths)
        {
            Context.SiftedPaths.TryRemove(path, out _);
        }
    }
}
