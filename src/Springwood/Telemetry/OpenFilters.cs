using Microsoft.Extensions.Options;

namespace Springwood.Telemetry;

/// <summary>The host's levels, if any, and every level for one provider of ours. The engine applies its own.</summary>
internal sealed class OpenFilters(IOptionsMonitor<LoggerFilterOptions>? host, ILoggerProvider ours)
    : IOptionsMonitor<LoggerFilterOptions>
{
    public LoggerFilterOptions CurrentValue => Get(Options.DefaultName);

    public LoggerFilterOptions Get(string? name) => Open(host?.Get(name) ?? new());

    public IDisposable? OnChange(Action<LoggerFilterOptions, string?> listener) =>
        host?.OnChange((options, name) => listener(Open(options), name));

    private LoggerFilterOptions Open(LoggerFilterOptions options)
    {
        var open = new LoggerFilterOptions { MinLevel = options.MinLevel, CaptureScopes = options.CaptureScopes };
        foreach (var rule in options.Rules)
        {
            open.Rules.Add(rule);
        }

        open.Rules.Add(new(ours.GetType().FullName, null, LogLevel.Trace, null));
        return open;
    }
}
