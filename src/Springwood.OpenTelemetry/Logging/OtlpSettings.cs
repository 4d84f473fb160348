using System.Text;
using Springwood.CompilerServices;

namespace Springwood.OpenTelemetry;

/// <summary>Where and how OTLP is sent. What is not set comes from OpenTelemetry's environment variables.</summary>
internal sealed record OtlpSettings(Uri Endpoint, bool IsGrpc, TlsSettings? Tls, TimeSpan SendTimeout)
{
    private const string Variable = "OTEL_EXPORTER_OTLP_";

    private static readonly string[] JavaOnly =
    [
        "captureExperimentalAttributes", "captureCodeAttributes", "captureMarkerAttribute", "captureKeyValuePairAttributes",
        "captureLoggerContext", "captureArguments", "captureMdcAttributes", "numLogsCapturedBeforeOtelInstall",
    ];

    public required IReadOnlyDictionary<string, string> Headers { get; init; }

    public required IReadOnlyDictionary<string, string> Resource { get; init; }

    /// <summary>The service's name, unless <see cref="Resource"/> or the environment gives one.</summary>
    public required string? ApplicationName { get; init; }

    public static OtlpSettings Read(PluginSettings settings, TimeSpan sendTimeout)
    {
        var (endpoint, isGrpc) = ReadEndpoint(settings);
        var resource = settings.NamedValues("resourceAttribute").ToDictionary();
        if (settings.Text("serviceName") is { Length: > 0 } service)
        {
            resource["service.name"] = service;
        }

        var bare = new UriBuilder(endpoint) { UserName = "", Password = "" }.Uri;
        var own = new OtlpSettings(bare, isGrpc, TlsSettings.Read(settings) ?? InheritTls(settings, endpoint), sendTimeout)
        {
            Headers = ReadHeaders(settings, endpoint),
            Resource = resource,
            ApplicationName = settings.ApplicationName,
        };
        if (own.Tls is not null && endpoint.Scheme != Uri.UriSchemeHttps)
        {
            settings.Error("ssl", $"{settings.Title} has \"ssl\", so its \"endpoint\" must begin with https://.");
        }

        settings.Conceal(endpoint.Query);
        foreach (string name in JavaOnly)
        {
            settings.Ignore(name, "every part of an event is sent");
        }

        return own;
    }

    private static string? FromEnvironment(string name) =>
        Environment.GetEnvironmentVariable(Variable + name) is { Length: > 0 } value ? value : null;

    private static TlsSettings? InheritTls(PluginSettings settings, Uri endpoint)
    {
        string? issuers = FromEnvironment("LOGS_CERTIFICATE") ?? FromEnvironment("CERTIFICATE");
        string? own = FromEnvironment("LOGS_CLIENT_CERTIFICATE") ?? FromEnvironment("CLIENT_CERTIFICATE");
        string? key = FromEnvironment("LOGS_CLIENT_KEY") ?? FromEnvironment("CLIENT_KEY");
        if (endpoint.Scheme != Uri.UriSchemeHttps || (issuers ?? own) is null)
        {
            return null;
        }

        // Like its keys, the environment's certificates are for the environment's server.
        var inherited = Parse(FromEnvironment("LOGS_ENDPOINT") ?? FromEnvironment("ENDPOINT") ?? "");
        if (settings.Has("endpoint") && inherited is not null && inherited.IdnHost != endpoint.IdnHost)
        {
            settings.Note(
                "endpoint", $"{settings.Title} does not use the certificates of {Variable}*, which are for another host.");
            return null;
        }

        return new TlsSettings
        {
            TrustStore = issuers is null ? null : CertificateStore.FromFile(issuers),
            KeyStore = own is null ? null : CertificateStore.FromFile(own, key),
        };
    }

    private static Uri? Parse(string text) => Uri.TryCreate(text, UriKind.Absolute, out var address) ? address : null;

    private static (Uri, bool IsGrpc) ReadEndpoint(PluginSettings settings)
    {
        string? whole = settings.Has("endpoint") ? null : FromEnvironment("LOGS_ENDPOINT");
        var endpoint = settings.Has("endpoint") ? settings.Address("endpoint") : null;
        string? protocol = settings.Text("protocol")
            ?? (endpoint is null ? FromEnvironment("LOGS_PROTOCOL") ?? FromEnvironment("PROTOCOL") : null);
        bool? isGrpc = protocol?.Trim().ToUpperInvariant() switch
        {
            "GRPC" => true,
            "HTTP/PROTOBUF" or "HTTPPROTOBUF" or "HTTP" => false,
            _ => null,
        };
        if (protocol is not null && isGrpc is null)
        {
            settings.Error("protocol", $"the \"protocol\" of {settings.Title} must be grpc or http/protobuf.");
        }

        var local = new Uri(isGrpc == true ? "http://localhost:4317" : "http://localhost:4318");
        string? inherited = whole ?? FromEnvironment("ENDPOINT");
        bool isBase = endpoint is null ? whole is null : endpoint.AbsolutePath == "/";
        endpoint ??= inherited is null ? local : Parse(inherited);
        if (endpoint is not { Scheme: "http" or "https" })
        {
            settings.Error(
                "endpoint", $"the \"endpoint\" of {settings.Title}, or {Variable}ENDPOINT, must be an http or https URL.");
            return (local, false);
        }

        isGrpc ??= endpoint.Port == 4317;
        return isGrpc.Value || !isBase
            ? (endpoint, isGrpc.Value)
            : (new UriBuilder(endpoint) { Path = endpoint.AbsolutePath.TrimEnd('/') + "/v1/logs" }.Uri, false);
    }

    private static Dictionary<string, string> ReadHeaders(PluginSettings settings, Uri endpoint)
    {
        var headers = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);

        // The environment's keys are for the environment's endpoint, and must not go to another.
        string inherited = settings.Has("endpoint") ? "" : FromEnvironment("LOGS_HEADERS") ?? FromEnvironment("HEADERS") ?? "";
        foreach (string[] pair in inherited.Split(',').Select(pair => pair.Split('=', 2, StringSplitOptions.TrimEntries)))
        {
            headers[pair[0]] = Uri.UnescapeDataString(pair[^1]);
        }

        headers.Remove("");
        if (Uri.UnescapeDataString(endpoint.UserInfo) is { Length: > 0 } login)
        {
            settings.Conceal(login.Split(':', 2)[^1]);
            headers["Authorization"] = "Basic " + Convert.ToBase64String(Encoding.UTF8.GetBytes(login));
        }

        foreach (var (name, value) in settings.NamedValues("header"))
        {
            headers[name] = value;
        }

        foreach (var (name, value) in headers)
        {
            settings.Conceal(value);
            settings.Conceal(value.Split(' ')[^1]);
            if (!name.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_' or '.') || !value.All(c => c is >= ' ' and <= '~'))
            {
                settings.Error("header", $"a \"header\" of {settings.Title} has a character that HTTP does not allow.");
            }
        }

        return headers;
    }
}
