using Microsoft.Extensions.Configuration;
using Springwood.Events;
using Springwood.Logging;

namespace Springwood.AspNetCore.Options;

/// <summary>Reads <c>Springwood:Web</c> without reflection, and reports what it does not know.</summary>
internal sealed class WebOptionsBinder(IConfigurationSection section, IEnumerable<ExpectedException> expected)
    : IConfigureOptions<SpringwoodWebOptions>
{
    public const string Section = "Springwood:Web";

    private static readonly Dictionary<string, Action<SpringwoodWebOptions, IConfigurationSection>> Settings =
        new(StringComparer.OrdinalIgnoreCase)
        {
            ["Enabled"] = (options, setting) => options.Enabled = Switch(setting),
            ["RequestId"] = (options, setting) => options.RequestId = Switch(setting),
            ["RequestIdHeader"] = (options, setting) => options.RequestIdHeader = setting.Value ?? "",
            ["AcceptRequestId"] = (options, setting) => options.AcceptRequestId = Switch(setting),
            ["EchoRequestId"] = (options, setting) => options.EchoRequestId = Switch(setting),
            ["Headers"] = (options, setting) => Fill(options.Headers, setting),
            ["RouteValues"] = (options, setting) => Fill(options.RouteValues, setting),
            ["QueryValues"] = (options, setting) => Fill(options.QueryValues, setting),
            ["UserName"] = (options, setting) => options.UserName = Switch(setting),
            ["MdcParameters"] = (options, setting) => options.MdcParameters = Switch(setting),
            ["CompletionLine"] = (options, setting) => options.CompletionLine = Switch(setting),
            ["CompletionLineExcludes"] = (options, setting) => Fill(options.CompletionLineExcludes, setting, "/health"),
            ["CompletionLineLevels"] = (options, setting) => Fill(options.CompletionLineLevels, setting),
            ["ErrorIds"] = (options, setting) => options.ErrorIds = Switch(setting),
            ["Baggage"] = (options, setting) => Fill(options.Baggage, setting, "tenant"),
        };

    public void Configure(SpringwoodWebOptions options)
    {
        if (!string.IsNullOrEmpty(section.Value))
        {
            throw Invalid(section, $"is a section, not a value. To turn it off, set {Section}:Enabled to false.");
        }

        foreach (var (type, statusOf) in expected)
        {
            options.Mappings[type] = exception => new() { Status = statusOf(exception) };
        }

        foreach (var setting in section.GetChildren())
        {
            if (Settings.TryGetValue(setting.Key, out var apply))
            {
                apply(options, setting);
            }
            else
            {
                var hint = Spelling.Nearest(setting.Key, Settings.Keys) is { } meant
                    ? $"Did you mean \"{meant}\"?"
                    : $"The settings are {string.Join(", ", Settings.Keys)}.";
                StatusChannel.Process.Report(
                    new(StatusLevel.Warning, $"There is no such setting, so it has no effect. {hint}", new(setting.Path)));
            }
        }
    }

    private static bool Switch(IConfigurationSection setting) =>
        bool.TryParse(setting.Value, out var on)
            ? on
            : throw Invalid(setting, $"is \"{setting.Value}\". Set it to true or false.");

    /// <summary>Takes <c>"a, b"</c> or <c>["a", "b"]</c>, where a name is its own key, or <c>{ "a": "key" }</c>.</summary>
    private static void Fill(IDictionary<string, string> keys, IConfigurationSection setting)
    {
        foreach (var (name, key) in Entries(setting))
        {
            keys[name ?? key] = key;
        }
    }

    private static void Fill(IList<string> keys, IConfigurationSection setting, string example)
    {
        foreach (var (name, key) in Entries(setting))
        {
            keys.Add(name is null ? key : throw Invalid(setting, $"has the entry \"{name}\". Give a list: [\"{example}\"]."));
        }
    }

    private static void Fill(IDictionary<string, LogLevel> levels, IConfigurationSection setting)
    {
        if (!string.IsNullOrEmpty(setting.Value))
        {
            throw Invalid(setting, $"is \"{setting.Value}\". Give a level for each status: {{ \"5xx\": \"Error\" }}.");
        }

        foreach (var entry in setting.GetChildren())
        {
            levels[entry.Key] = LevelNames.TryParse(entry.Value ?? "", out var level)
                ? level
                : throw Invalid(entry, $"is \"{entry.Value}\". Give one of {string.Join(", ", Enum.GetNames<LogLevel>())}.");
        }
    }

    private static IEnumerable<(string? Name, string Key)> Entries(IConfigurationSection setting)
    {
        var names = setting.Value?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        foreach (var name in names ?? [])
        {
            yield return bool.TryParse(name, out _)
                ? throw Invalid(setting, $"is \"{name}\", but it is not a switch. List the names that you want: [\"a\", \"b\"].")
                : (null, name);
        }

        foreach (var entry in setting.GetChildren())
        {
            yield return (
                entry.Key.All(char.IsAsciiDigit) ? null : entry.Key,
                entry.Value ?? throw Invalid(entry, "has no text. Give a name."));
        }
    }

    private static OptionsValidationException Invalid(IConfigurationSection setting, string fault) =>
        new("", typeof(SpringwoodWebOptions), [$"{setting.Path} {fault}"]);
}
