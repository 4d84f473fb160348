namespace Springwood.Components;

/// <summary>
/// Runs a method on a schedule, which is one of <see cref="Cron"/>, <see cref="FixedRate"/> and <see cref="FixedDelay"/>. Runs do
/// not overlap. Each text may be <c>${Some:Key}</c> or <c>${Some:Key:-default}</c>, for a setting, and <c>-</c> turns the job
/// off. The method may take a <see cref="CancellationToken"/>, which is cancelled at shutdown.
/// </summary>
/// <param name="cron">Second, minute, hour, day, month and day of the week, or a macro such as <c>@daily</c>.</param>
[AttributeUsage(AttributeTargets.Method, AllowMultiple = true)]
public sealed class ScheduledAttribute(string? cron = null) : Attribute, IEntryPointAttribute
{
    /// <summary>Second, minute, hour, day, month and day of the week, or a macro such as <c>@daily</c>.</summary>
    public string? Cron { get; init; } = cron;

    /// <summary>The time zone of <see cref="Cron"/>, such as <c>Europe/Berlin</c>. By default, the local one.</summary>
    public string? Zone { get; init; }

    /// <summary>The time from the start of one run to the start of the next, such as <c>30s</c> or <c>01:30:00</c>.</summary>
    public string? FixedRate { get; init; }

    /// <summary>The time from the end of one run to the start of the next.</summary>
    public string? FixedDelay { get; init; }

    /// <summary>The time before the first run at a fixed rate or delay. By default, none.</summary>
    public string? InitialDelay { get; init; }

    /// <summary>The <c>jobName</c> in the context. By default, the component's name and the method's.</summary>
    public string? Name { get; init; }
}
