namespace Springwood.Logging.Appenders;

/// <summary>Cuts time into hours, days or the like by the clocks of a zone. Moments are UTC ticks.</summary>
/// <param name="Unit">The length of a period.</param>
/// <param name="Zone">The zone.</param>
/// <param name="NamesOffset">Whether names show the zone's offset, and so tell the two runs of a repeated hour apart.</param>
internal sealed record RollingPeriod(DateUnit Unit, TimeZoneInfo Zone, bool NamesOffset)
{
    private long UnitTicks => Unit switch
    {
        DateUnit.Millisecond => TimeSpan.TicksPerMillisecond,
        DateUnit.Second => TimeSpan.TicksPerSecond,
        DateUnit.Minute => TimeSpan.TicksPerMinute,
        DateUnit.Hour => TimeSpan.TicksPerHour,
        DateUnit.HalfDay => TimeSpan.TicksPerDay / 2,
        _ => TimeSpan.TicksPerDay,
    };

    /// <summary>The wall-clock time at which a moment's period starts.</summary>
    public DateTime StartOf(long moment)
    {
        var local = LocalTime(moment);
        return Unit switch
        {
            DateUnit.Week => local.Date.AddDays(-(int)local.DayOfWeek),
            DateUnit.Month => new DateTime(local.Year, local.Month, 1),
            DateUnit.Year => new DateTime(local.Year, 1, 1),
            _ => new DateTime(local.Ticks - (local.Ticks % UnitTicks)),
        };
    }

    /// <summary>The first moment after a moment's period. An hour that the clocks repeat under one name is one period.</summary>
    public long EndOf(long moment)
    {
        long next = Add(StartOf(moment), 1).Ticks;
        long end = next - OffsetAt(moment);
        if (Unit < DateUnit.Hour || (Unit == DateUnit.Hour && NamesOffset))
        {
            return end;
        }

        // The offset may change on the way. If the clocks then skip the period's start, the later reading is the change itself.
        long other = next - OffsetAt(end);
        return OffsetAt(other) == OffsetAt(end) ? other : Math.Max(end, other);
    }

    /// <summary>The start of the period that lies so many before a moment's.</summary>
    public DateTime StartBefore(long moment, int periods)
    {
        try
        {
            return Unit <= DateUnit.Hour ? StartOf(checked(moment - (periods * UnitTicks))) : Add(StartOf(moment), -periods);
        }
        catch (Exception exception) when (exception is ArgumentOutOfRangeException or OverflowException)
        {
            return DateTime.MinValue;
        }
    }

    public DateTime LocalTime(long moment) => new(moment + OffsetAt(moment));

    /// <summary>The moments at which the clocks may show a time: there are two where they change.</summary>
    public IEnumerable<long> MomentsOf(DateTime local) =>
        [local.Ticks - OffsetAt(local.Ticks - TimeSpan.TicksPerDay), local.Ticks - OffsetAt(local.Ticks + TimeSpan.TicksPerDay)];

    // Whole seconds, because .NET ends some zone rules a millisecond early.
    private long OffsetAt(long moment) =>
        Zone.GetUtcOffset(new DateTimeOffset(moment - (moment % TimeSpan.TicksPerSecond), TimeSpan.Zero)).Ticks;

    private DateTime Add(DateTime start, int periods) => Unit switch
    {
        DateUnit.Week => start.AddDays(7.0 * periods),
        DateUnit.Month => start.AddMonths(periods),
        DateUnit.Year => start.AddYears(periods),
        _ => start.AddTicks(checked(periods * UnitTicks)),
    };
}
