using Microsoft.Extensions.Compliance.Classification;
using Microsoft.Extensions.Compliance.Redaction;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Primitives;
using Springwood.Logging.Configuration;
using Springwood.Logging.Diagnosis;
using Springwood.Values;

namespace Springwood.Hosting;

/// <summary>A host's redactor, and its rules by name where no engine reads those.</summary>
internal sealed class HostRedaction : IDisposable
{
    private const string Setting = SettingsReader.SectionName + ":Redact";

    private readonly IDisposable? _watch;
    private IDisposable? _names;

    public HostRedaction(IServiceProvider services, bool readsSettings)
    {
        if (services.GetService<IServiceProviderIsService>()?.IsService(typeof(IRedactorProvider)) == true)
        {
            // Resolved on first use, since a redactor may itself ask for a logger.
            Redactor = (mark, text) =>
                services.GetService<IRedactorProvider>()?.GetRedactor(((DataClassificationAttribute)mark).Classification)
                    .Redact(text);
            SecretRules.ExpectMarks();
        }

        if (readsSettings)
        {
            var section = services.GetRequiredService<IConfiguration>().GetSection(Setting);
            Read(section);
            _watch = ChangeToken.OnChange(section.GetReloadToken, Read, section);
        }
    }

    public Func<Attribute, string, string?>? Redactor { get; }

    /// <summary>Has the names in the settings cover the events that are held, also if the host is never built.</summary>
    public static void Anticipate(IConfiguration configuration) =>
        SecretRules.RememberHostNames(NamesIn(configuration.GetSection(Setting)));

    public void Dispose()
    {
        _watch?.Dispose();
        _names?.Dispose();
    }

    private static string[] NamesIn(IConfigurationSection section) =>
        section.Exists() ? DiagnosisSettings.SplitNames(section.AsEnumerable().Select(pair => pair.Value)) : [];

    private void Read(IConfigurationSection section) =>
        Interlocked.Exchange(ref _names, SecretRules.AddHostNames(NamesIn(section)))?.Dispose();
}
