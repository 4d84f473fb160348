using System.Text.Json;
using Microsoft.Extensions.Configuration;
using Springwood.Logging.Configuration;

namespace Springwood.Cli.Check;

/// <summary>What to check, and the surroundings that stand for the application's.</summary>
internal sealed record CheckRequest(
    string File, bool IsStrict, string[] Profiles, string[] Variables, string[] Settings, string? Application)
{
    private bool IsSettings => File.EndsWith(".json", StringComparison.OrdinalIgnoreCase);

    /// <summary>The sources as a host would have them. What cannot be read is reported.</summary>
    public ConfigSources ToSources(ConfigReport report)
    {
        var options = new LogEngineOptions
        {
            Configuration = ReadSettings(IsSettings ? [File, .. OfProfiles(), .. Settings] : Settings, report),
            Application = Application is null ? null : ApplicationLoader.Load(Application, report),
        };
        Array.ForEach(Profiles, options.Profiles.Add);
        foreach (string[] parts in Variables.Select(variable => variable.Split('=', 2)))
        {
            // As in Java, a name alone is defined and empty.
            options.Properties[parts[0].Trim()] = parts.ElementAtOrDefault(1) ?? "";
        }

        return IsSettings
            ? new ConfigSources(options) { FindsFile = true, ContentRoot = Path.GetDirectoryName(Path.GetFullPath(File)) }
            : new ConfigSources(options) { Path = File };
    }

    /// <summary>For a logback file with no settings, those beside it. Only their levels are looked at.</summary>
    public IConfiguration? SettingsBeside() =>
        !IsSettings && Settings.Length == 0 && Path.Combine(Path.GetDirectoryName(File) ?? "", "appsettings.json") is var path
            && Path.Exists(path)
            ? ReadSettings([path], new ConfigReport())
            : null;

    private IEnumerable<string> OfProfiles()
    {
        var listed = ReadSettings([File, .. Settings], new ConfigReport());
        return Components.ComponentEnvironment.Named(listed, Profiles)
            .Select(profile => Path.ChangeExtension(File, $"{profile}.json")).Where(Path.Exists);
    }

    private static IConfiguration ReadSettings(string[] paths, ConfigReport report)
    {
        var all = new ConfigurationBuilder();
        foreach (string path in paths)
        {
            if (ConfigFiles.TryRead(path, out string? problem) is not { } bytes)
            {
                report.Error(
                    new ConfigPlace(path), problem is null ? "the file does not exist." : $"it cannot be read: {problem}.");
                continue;
            }

            try
            {
                all.AddConfiguration(new ConfigurationBuilder().AddJsonStream(new MemoryStream(bytes)).Build());
            }
            catch (Exception exception) when (exception is JsonException or FormatException)
            {
                var place = exception is JsonException { LineNumber: { } line, BytePositionInLine: { } column }
                    ? new ConfigPlace(path, (int)line + 1, (int)column + 1)
                    : new ConfigPlace(path);
                report.Error(place, "the JSON cannot be read: " + exception.Message.Split(" LineNumber:")[0]);
            }
        }

        return all.Build();
    }
}
