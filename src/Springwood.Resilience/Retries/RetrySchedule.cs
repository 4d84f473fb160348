using System.Globalization;
using Springwood.Aspects;
using Springwood.Components;

namespace Springwood.Resilience;

/// <summary>How often a method is tried again, and after what pauses.</summary>
internal sealed record RetrySchedule(int MaxRetries, TimeSpan Delay, double Multiplier, TimeSpan MaxDelay, double Jitter)
{
    private const int MostMultiplier = 100;

    private static readonly TimeSpan UsualMaxDelay = TimeSpan.FromSeconds(30);
    private static readonly string[] Keys =
        [nameof(MaxRetries), nameof(Delay), nameof(Multiplier), nameof(MaxDelay), nameof(Jitter)];

    /// <exception cref="FormatException">A value is missing or out of range.</exception>
    public static RetrySchedule Read(RetryableAttribute written, IConfiguration? settings)
    {
        string? section = written.Settings;
        var members = section is null || settings is null ? [] : Setting.Find(settings, section).Members;
        foreach (var member in members)
        {
            if (Array.TrueForAll(Keys, key => member.As(key) is null))
            {
                throw new FormatException($"The setting {member.Section.Path} is none of {string.Join(", ", Keys)}.");
            }
        }

        var delay = Length(nameof(Delay), written.Delay)!.Value;
        double retries = Number(nameof(MaxRetries), written.MaxRetries, 0, int.MaxValue);
        if (!double.IsInteger(retries))
        {
            throw new FormatException($"{NameOf(nameof(MaxRetries))} must be a whole number.");
        }

        return new(
            (int)retries,
            delay,
            Number(nameof(Multiplier), written.Multiplier, 1, MostMultiplier),
            Length(nameof(MaxDelay), written.MaxDelay) ?? (delay > UsualMaxDelay ? delay : UsualMaxDelay),
            Number(nameof(Jitter), written.Jitter, 0, 1));

        string? Given(string key) => section is null ? null : Setting.TextOf(settings, $"{section}:{key}");

        string NameOf(string key) => Given(key) is null ? key : $"The setting {section}:{key}";

        TimeSpan? Length(string key, string? own) => (Given(key) ?? own) is { } text
            ? CallParts.ParseWait(AspectSettings.Fill(text, name => Setting.TextOf(settings, name)), NameOf(key))
            : null;

        double Number(string key, double own, int least, int most)
        {
            string text = Given(key) ?? own.ToString(CultureInfo.InvariantCulture);
            bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
            return isNumber && number >= least && number <= most
                ? number
                : throw new FormatException($"{NameOf(key)} is \"{text}\", but must be a number from {least} to {most}.");
        }
    }

    /// <summary>Jitter only shortens a pause, so that the settings give the longest that a call can take.</summary>
    public TimeSpan PauseAfter(int earlierRetries)
    {
        if (Delay == TimeSpan.Zero)
        {
            return Delay;
        }

        double ticks = Math.Min(Delay.Ticks * Math.Pow(Multiplier, earlierRetries), MaxDelay.Ticks);
        return TimeSpan.FromTicks((long)(ticks * (1 - (Jitter * Random.Shared.NextDouble()))));
    }
}
