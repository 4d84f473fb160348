using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Configuration.Json;
using Springwood.Components;

namespace Springwood.Hosting;

/// <summary>Loads <c>appsettings.PROFILE.json</c> for each active profile, from beside the host's own settings file.</summary>
internal sealed class ProfileFiles(IConfigurationManager settings, string environment)
{
    private readonly HashSet<string> _seen = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Loads those that are not loaded yet. A later profile wins over an earlier one.</summary>
    /// <param name="fromCode">The profiles that the application has named in code.</param>
    public void Load(IEnumerable<string> fromCode)
    {
        // A name that is no plain file name has no file.
        string[] profiles = [.. ComponentEnvironment.Named(settings, fromCode).Where(IsPlain).Where(_seen.Add)];
        if (profiles.Length > 0)
        {
            Add(profiles);
        }
    }

    private static bool IsPlain(string profile) => profile.All(c => char.IsLetterOrDigit(c) || c is '-' or '_' or '.');

    private static bool IsNamed(FileConfigurationSource file, string name) =>
        name.Equals(Path.GetFileName(file.Path), StringComparison.OrdinalIgnoreCase);

    private void Add(string[] profiles)
    {
        var all = settings.Build();
        var files = all.Providers.OfType<JsonConfigurationProvider>().Select(provider => provider.Source).ToList();
        if (files.Find(file => IsNamed(file, "appsettings.json")) is not { } main)
        {
            return;
        }

        var after =
            files.SkipWhile(file => file != main).FirstOrDefault(file => IsNamed(file, $"appsettings.{environment}.json"));

        // A file that the application loads itself keeps the place that it was given.
        foreach (string name in profiles.Select(profile => $"appsettings.{profile}.json"))
        {
            if (!files.Exists(file => IsNamed(file, name)))
            {
                settings.Add(new ProfileSource(all, after ?? main)
                {
                    FileProvider = main.FileProvider,
                    Path = Path.Combine(Path.GetDirectoryName(main.Path) ?? "", name),
                    Optional = true,
                    ReloadOnChange = main.ReloadOnChange,
                });
            }
        }
    }
}
