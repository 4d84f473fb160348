using Microsoft.Extensions.Configuration;
using Springwood.Context;
using Springwood.Diagnostics;
using Springwood.Logging.Configuration;
using Springwood.Routing;

namespace Springwood.Hosting;

/// <summary>Sends the id of the current work with each HTTP call, so that a service that it reaches can name its cause.</summary>
internal static class CauseHeader
{
    private const string Setting = SettingsReader.SectionName + ":SendCauseId";

    /// <summary>
    /// Sends it for the work of one host, until the result is disposed. Null unless the setting asks for it, since other people's
    /// servers get it too.
    /// </summary>
    public static IDisposable? Start(LogDestination host, IConfiguration settings) =>
        bool.TryParse(settings[Setting], out bool isOn) && isOn
            ? new DiagnosticEvents(
                DiagnosticEvents.HttpListener, new() { [DiagnosticEvents.HttpRequest] = call => Add(call, host) })
            : null;

    private static void Add(object? call, LogDestination host)
    {
        if (Destinations.HostOfFlow == host && WorkIds.Current is { } id
            && DiagnosticEvents.Read<HttpRequestMessage>(call, "Request") is { } request
            && !request.Headers.NonValidated.Contains(WorkIds.CauseHeader))
        {
            request.Headers.TryAddWithoutValidation(WorkIds.CauseHeader, id);
        }
    }
}
