using System.Net.Security;
using System.Security.Cryptography.X509Certificates;

namespace Springwood.Logging.Shipping;

/// <summary>How a connection is encrypted. By default the server's certificate and name are verified.</summary>
public sealed class TlsSettings
{
    /// <summary>The issuers to trust in place of the system's.</summary>
    public CertificateStore? TrustStore { get; init; }

    /// <summary>The client's own certificate and key.</summary>
    public CertificateStore? KeyStore { get; init; }

    /// <summary>Whether the server's certificate must have its name.</summary>
    public bool VerifiesName { get; init; } = true;

    /// <summary>The name that the certificate must have, if that is not the host's.</summary>
    private string? ServerName { get; init; }

    private bool VerifiesCertificate { get; init; } = true;

    /// <summary>Reads <c>ssl</c>, which is a flag or logback's group of settings. Null if it is absent or false.</summary>
    public static TlsSettings? Read(PluginSettings settings)
    {
        ArgumentNullException.ThrowIfNull(settings);
        if (settings.Section("ssl") is not { } ssl || (ssl.Node.Text is { Length: > 0 } && !settings.Flag("ssl", true)))
        {
            return null;
        }

        ssl.Ignore("protocol", "the system chooses the version of TLS");
        bool verifies = ssl.Flag("verifyCertificate", true);
        if (!verifies)
        {
            ssl.Warn("verifyCertificate",
                $"{settings.Title} accepts any certificate, so others can pose as its server. Use a \"trustStore\".");
        }

        return new TlsSettings
        {
            TrustStore = ReadStore(ssl, "trustStore"),
            KeyStore = ReadStore(ssl, "keyStore"),
            ServerName = ssl.Text("serverName"),
            VerifiesCertificate = verifies,
            VerifiesName = ssl.Flag("hostnameVerification", true),
        };
    }

    /// <summary>The options of one connection to a host. This reads the stores' files.</summary>
    public SslClientAuthenticationOptions OptionsFor(string host)
    {
        var options = new SslClientAuthenticationOptions { TargetHost = ServerName ?? host };
        if (!VerifiesCertificate || !VerifiesName)
        {
            var allowed = VerifiesCertificate ? SslPolicyErrors.RemoteCertificateNameMismatch : ~SslPolicyErrors.None;
            options.RemoteCertificateValidationCallback = (_, _, _, errors) => (errors & ~allowed) == 0;
        }

        if (TrustStore is not null)
        {
            options.CertificateChainPolicy =
                new() { TrustMode = X509ChainTrustMode.CustomRootTrust, RevocationMode = X509RevocationMode.NoCheck };
            options.CertificateChainPolicy.CustomTrustStore.AddRange(TrustStore.Certificates());
            options.CertificateChainPolicy.ApplicationPolicy.Add(new("1.3.6.1.5.5.7.3.1", "Server Authentication"));
        }

        if (KeyStore is not null)
        {
            options.ClientCertificateContext = SslStreamCertificateContext.Create(
                KeyStore.Own(), KeyStore.Certificates(), offline: true);
        }

        return options;
    }

    private static CertificateStore? ReadStore(PluginSettings ssl, string name)
    {
        if (ssl.Section(name) is not { } store)
        {
            return null;
        }

        store.Ignore("type", "PEM and PKCS#12 are told apart by their content");
        string location = store.Node.Text is { Length: > 0 } path ? path : store.RequiredText("location");
        return CertificateStore.Create(ssl, name, location, store.Text("password"));
    }
}
