namespace Springwood.History;

/// <summary>Sorts failures into groups by their cause, in any order of time and in bounded memory.</summary>
/// <param name="since">Failures before this are not counted. They only show that a group is not new.</param>
internal sealed class ErrorGroups(DateTimeOffset? since = null)
{
    public const int MostGroups = 1000;

    private const int FramesOfCause = 3;
    private const int LongestName = 300;
    private const int MostPeriods = 40;

    /// <summary>A group is new for so long after its first failure.</summary>
    public static readonly TimeSpan NewFor = TimeSpan.FromHours(24);

    private readonly Dictionary<string, ErrorGroup> _groups = [];
    private long _periodTicks = TimeSpan.TicksPerMinute;
    private long _firstPeriod = long.MaxValue;
    private long _lastPeriod = long.MinValue;

    /// <summary>The failures that came when there were already <see cref="MostGroups"/> groups, and fit none.</summary>
    public long Ungrouped { get; private set; }

    /// <summary>The time that one bar of a chart stands for.</summary>
    public TimeSpan Period => TimeSpan.FromTicks(_periodTicks);

    /// <summary>The groups: the new ones first, and then by count.</summary>
    public List<ErrorGroup> Sorted(DateTimeOffset now) =>
    [
        .. _groups.Values.Where(group => group.Count > 0)
            .OrderByDescending(group => IsNew(group, now)).ThenByDescending(group => group.Count),
    ];

    public static bool IsNew(ErrorGroup group, DateTimeOffset now) => now - group.FirstEver < NewFor;

    /// <summary>Has the charts reach to a time, such as the present.</summary>
    public void Cover(DateTimeOffset time)
    {
        _firstPeriod = Math.Min(_firstPeriod, time.UtcTicks / _periodTicks);
        _lastPeriod = Math.Max(_lastPeriod, time.UtcTicks / _periodTicks);
        while (_lastPeriod - _firstPeriod >= MostPeriods)
        {
            DoublePeriod();
        }
    }

    /// <summary>A group's count in each period, oldest first. All groups have the same periods.</summary>
    public long[] ChartOf(ErrorGroup group) => _firstPeriod > _lastPeriod
        ? []
        : [.. Enumerable.Range(1, MostPeriods).Select(i => group.Periods.GetValueOrDefault(_lastPeriod - MostPeriods + i))];

    public void Add(LogEntry failure)
    {
        var causes = ExceptionCauses.Read(failure.Exception ?? "");
        var group = GroupOf(failure, causes);
        if (failure.Time < since)
        {
            group?.NoteEarlier(failure.Time);
            return;
        }

        if (group is null)
        {
            Ungrouped++;
            return;
        }

        group.Add(failure, causes is [var root, ..] ? root.Message : failure.Message);
        if (failure.Time is { } time)
        {
            Cover(time);
            long period = time.UtcTicks / _periodTicks;
            group.Periods[period] = group.Periods.GetValueOrDefault(period) + 1;
        }
    }

    private static string? Short(string? name) => name is { Length: > LongestName } ? name[..LongestName] : name;

    private ErrorGroup? GroupOf(LogEntry failure, List<ExceptionCause> causes)
    {
        string? type = Short(causes.FirstOrDefault()?.Type);
        string[] frames =
        [
            .. causes.SelectMany(cause => cause.Frames).Where(OwnFrames.Include)
                .Select(frame => Short(OwnFrames.MethodOf(frame))!).Distinct().Take(FramesOfCause),
        ];
        string template = MessageShape.Of(failure);
        string key = string.Join('\n', [Short(failure.Service), type ?? Short(failure.Logger), template, .. frames]);
        if (!_groups.TryGetValue(key, out var group) && _groups.Count < MostGroups)
        {
            group = _groups[key] = new ErrorGroup(Short(failure.Service), type, frames, template);
        }

        return group;
    }

    private void DoublePeriod()
    {
        _periodTicks *= 2;
        _firstPeriod /= 2;
        _lastPeriod /= 2;
        foreach (var group in _groups.Values)
        {
            group.Periods = group.Periods
                .AggregateBy(period => period.Key / 2, 0L, (sum, period) => sum + period.Value)
                .ToDictionary();
        }
    }
}
