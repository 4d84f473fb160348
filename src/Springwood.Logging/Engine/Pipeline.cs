using Springwood.Logging.Diagnosis;

namespace Springwood.Logging.Engine;

/// <summary>
/// One configuration, ready to run: its loggers, filters and appenders. A reload keeps the parts that are the same.
/// </summary>
internal sealed class Pipeline
{
    private volatile bool _isSuperseded;

    /// <summary>The loggers that the configuration names, with the root under the empty name.</summary>
    public required IReadOnlyDictionary<string, LoggerSpec> Loggers { get; init; }

    /// <summary>The appenders in use, each after those that it writes to.</summary>
    public required IReadOnlyList<AppenderRunner> Appenders { get; set; }

    public required LogLevel DefaultLevel { get; init; }

    public LogFilter[] TurboFilters { get; init; } = [];

    public DiagnosisSettings Diagnosis { get; set; } = DiagnosisSettings.None;

    public bool EscapesText { get; init; } = true;

    /// <summary>
    /// Whether some plugin was left out because the container is still to come. Such a pipeline only gives levels.
    /// </summary>
    public bool WaitsForServices { get; init; }

    /// <summary>
    /// Whether a reload has put another in force. Loggers get their routes one by one, but must all change at once.
    /// </summary>
    public bool IsSuperseded => _isSuperseded;

    private ILookup<string, LoggerSpec> AnyCase =>
        field ??= Loggers.Values.ToLookup(spec => spec.Name, StringComparer.OrdinalIgnoreCase);

    public void Supersede() => _isSuperseded = true;

    /// <summary>The configured loggers at and above a name, nearest first.</summary>
    public IEnumerable<LoggerSpec> Ancestry(string name)
    {
        // Once a name has matched in another letter case, so must those above it.
        bool ignoresCase = false;
        while (true)
        {
            var spec = Loggers.GetValueOrDefault(name) ?? AnyCase[name].FirstOrDefault(each => ignoresCase || each.IgnoresCase);
            if (spec is not null)
            {
                ignoresCase |= spec.IgnoresCase;
                yield return spec;
            }

            if (name.Length == 0)
            {
                yield break;
            }

            name = name[..Math.Max(name.AsSpan().LastIndexOfAny(".$+"), 0)];
        }
    }
}
