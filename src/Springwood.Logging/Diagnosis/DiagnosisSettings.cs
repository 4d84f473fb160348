using System.Globalization;

namespace Springwood.Logging.Diagnosis;

/// <summary>What a configuration says of targets, the recorder, repeated events and secrets.</summary>
internal sealed record DiagnosisSettings(LogTarget[] Targets, Recorder? Recorder, RepeatLimit? RepeatLimit, string[] Secrets)
{
    public static DiagnosisSettings None { get; } = new([], null, null, []);

    public static DiagnosisSettings Read(PluginSettings root) => new(
        [.. root.Sections("target").Select(ReadTarget).OfType<LogTarget>()],
        root.Sections("recorder") is [.., var recorder] ? ReadRecorder(recorder) : null,
        root.Sections("repeatLimit") is [.., var limit] ? ReadRepeatLimit(limit) : null,
        SplitNames(root.Texts("redact")));

    public static string[] SplitNames(IEnumerable<string?> lists) =>
        [.. lists.SelectMany(
            list => (list ?? "").Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))];

    /// <summary>These settings, with the running recorder and limit in place of equal new ones.</summary>
    public DiagnosisSettings Keeping(DiagnosisSettings? running) => this with
    {
        Recorder = Recorder?.HasSettingsOf(running?.Recorder) == true ? running!.Recorder : Recorder,
        RepeatLimit = (RepeatLimit?.Count, RepeatLimit?.Period) == (running?.RepeatLimit?.Count, running?.RepeatLimit?.Period)
            ? running?.RepeatLimit
            : RepeatLimit,
    };

    private static RepeatLimit ReadRepeatLimit(PluginSettings settings) =>
        new(settings.Number("count", 100, min: 1), Positive(settings, "per") ?? TimeSpan.FromSeconds(1), settings.Binding.Time);

    private static LogTarget? ReadTarget(PluginSettings settings)
    {
        var (key, value, level) =
            (settings.RequiredText("key"), settings.RequiredText("value"), settings.Level("level", LogLevel.Debug));
        var (logger, duration, end) = (settings.Text("logger"), Positive(settings, "for"), settings.Text("until"));
        bool hasEnd = DateTimeOffset.TryParse(end, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var until);
        if (end is not null && !hasEnd)
        {
            settings.Error("until", $"{ConfigReport.Quote(end)} is no time. Write it as 2027-01-31T18:00:00Z.");
        }

        return key.Length == 0
            ? null
            : new(key, value, level) { Logger = logger, For = duration, Until = hasEnd ? until : null, IsConfigured = true };
    }

    private static Recorder? ReadRecorder(PluginSettings settings)
    {
        var recorder = new Recorder(
            settings.Level("level", LogLevel.Debug), settings.Number("capacity", 256, min: 1, max: 100_000))
        {
            Loggers = SplitNames(settings.Texts("logger").Concat(settings.Texts("loggers"))),
            Time = settings.Binding.Time,
            SlowAfter = Positive(settings, "slowAfter"),
            KeepsWaits = settings.Flag("waits", true),
            MaxMemory = settings.Size("maxMemory", 32 * 1024 * 1024),
        };
        return recorder.Level == LogLevel.None ? null : recorder;
    }

    private static TimeSpan? Positive(PluginSettings settings, string name)
    {
        var duration = settings.Has(name) ? settings.Duration(name, TimeSpan.FromSeconds(1)) : (TimeSpan?)null;
        if (duration <= TimeSpan.Zero || duration > TimeSpan.FromDays(30))
        {
            settings.Error(name, $"\"{name}\" of {settings.Title} must be more than 0, and at most 30 days.");
        }

        return duration;
    }
}
