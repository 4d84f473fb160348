using System.Text.RegularExpressions;

namespace Springwood.Clustering;

/// <summary>Turns a schedule into a trigger. As on the timers, firings that were missed are skipped.</summary>
internal static partial class Triggers
{
    private const int ComparedFirings = 60;
    private const int DayOfMonth = 3;
    private const int DayOfWeek = 5;

    private static readonly string[] Days = ["SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT", "SUN"];

    public static ITrigger Of(ScheduledJob job, TriggerKey key, JobKey owner, DateTimeOffset now)
    {
        var schedule = job.Schedule;
        var trigger = TriggerBuilder.Create().WithIdentity(key).ForJob(owner).WithDescription(schedule.ToString())
            .StartAt(now + schedule.InitialDelay);
        return (schedule.Cron is null
            ? trigger.WithSchedule(SimpleScheduleBuilder.Create().WithInterval(schedule.FixedRate ?? schedule.FixedDelay!.Value)
                .RepeatForever()
                .MeasureIntervalFromCompletion(schedule.FixedDelay is not null)
                .WithMisfireInstruction(SimpleTriggerMisfireInstruction.NextWithRemainingCount))
            : trigger.WithSchedule(CronScheduleBuilder.Create(Translate(job, now)).InTimeZone(schedule.Zone)
                .WithMisfireInstruction(CronTriggerMisfireInstruction.DoNothing))).Build();
    }

    /// <summary>Quartz counts the days of the week from 1, and wants a <c>?</c> in one of the two day fields.</summary>
    private static CronExpression Translate(ScheduledJob job, DateTimeOffset now)
    {
        string[] fields = job.Schedule.Cron!.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        if (fields is [_, _, _, _, _, _])
        {
            fields[DayOfWeek] = DayNumber().Replace(fields[DayOfWeek], day => Days[day.Value[0] - '0']);
            bool isAnyWeekday = fields[DayOfWeek] is "*" or "?";
            if (isAnyWeekday)
            {
                fields[DayOfMonth] = fields[DayOfMonth].Replace('?', '*');
                fields[DayOfWeek] = "?";
            }
            else if (fields[DayOfMonth] == "*")
            {
                fields[DayOfMonth] = "?";
            }
        }

        try
        {
            var translated = new CronExpression(string.Join(' ', fields), job.Schedule.Zone);
            return Agree(job.Schedule, translated, now) ? translated : throw new FormatException("Its firings would differ.");
        }
        catch (FormatException fault)
        {
            throw new InvalidOperationException(
                $"Quartz cannot keep the schedule of {job}. {fault.Message} Write it more plainly, or mark the method "
                + "[EveryInstance].");
        }
    }

    /// <summary>Compares the next firings, bar those around a change of daylight saving, where each has its own rule.</summary>
    private static bool Agree(Schedule schedule, CronExpression translated, DateTimeOffset now)
    {
        var at = now;
        for (int i = 0; i < ComparedFirings && schedule.Next(at, at) is { } ours; i++, at = ours)
        {
            if (translated.GetNextValidTimeAfter(at) is { } theirs && theirs != ours && !IsNearChange(ours)
                && !IsNearChange(theirs))
            {
                return false;
            }
        }

        return true;

        bool IsNearChange(DateTimeOffset time) =>
            schedule.Zone.GetUtcOffset(time.AddDays(-1)) != schedule.Zone.GetUtcOffset(time.AddDays(1));
    }

    [GeneratedRegex("(?<![#/])[0-7]")]
    private static partial Regex DayNumber();
}
