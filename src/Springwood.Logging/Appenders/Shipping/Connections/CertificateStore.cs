using System.Security.Cryptography.X509Certificates;

namespace Springwood.Logging.Shipping;

/// <summary>A file of certificates, in PEM or PKCS#12. It is read at each connect, so a renewed one needs no restart.</summary>
public sealed class CertificateStore
{
    private readonly string _path;
    private readonly string? _password;
    private readonly string? _keyPath;

    private CertificateStore(string path, string? password, string? keyPath = null)
    {
        _keyPath = keyPath;
        _path = path;
        _password = password;
    }

    private bool IsPem => File.ReadAllBytes(_path).AsSpan().IndexOf("-----BEGIN "u8) >= 0;

    /// <summary>
    /// Reads a setting that is a path, perhaps behind <c>file:</c> or <c>classpath:</c>. Null if it is not given.
    /// </summary>
    /// <param name="settings">The appender's.</param>
    /// <param name="name">The setting with the path.</param>
    /// <param name="passwordName">The setting with the file's password.</param>
    public static CertificateStore? Read(PluginSettings settings, string name, string passwordName)
    {
        ArgumentNullException.ThrowIfNull(settings);
        return Create(settings, name, settings.Text(name), settings.Text(passwordName));
    }

    /// <summary>A file that needs no password.</summary>
    /// <param name="path">The certificates.</param>
    /// <param name="keyPath">The private key, if that is in a PEM file of its own.</param>
    public static CertificateStore FromFile(string path, string? keyPath = null) =>
        new(Path.GetFullPath(path), null, keyPath is null ? null : Path.GetFullPath(keyPath));

    internal static CertificateStore? Create(PluginSettings owner, string name, string? location, string? password)
    {
        owner.Conceal(password);
        if (string.IsNullOrEmpty(location))
        {
            return null;
        }

        if (location.EndsWith(".jks", StringComparison.OrdinalIgnoreCase))
        {
            owner.Error(name, $"\"{name}\" of {owner.Title} is a Java key store, which .NET cannot read. Give PEM or PKCS#12: "
                + "keytool -importkeystore -srckeystore FILE.jks -destkeystore FILE.p12 -deststoretype PKCS12");
        }

        return new CertificateStore(PathOf(location), password);
    }

    internal X509Certificate2Collection Certificates()
    {
        if (!IsPem)
        {
            return X509CertificateLoader.LoadPkcs12CollectionFromFile(_path, _password);
        }

        var certificates = new X509Certificate2Collection();
        certificates.ImportFromPemFile(_path);
        return certificates;
    }

    /// <summary>The certificate whose private key is in the file.</summary>
    internal X509Certificate2 Own()
    {
        if (!IsPem)
        {
            return X509CertificateLoader.LoadPkcs12FromFile(_path, _password);
        }

        // Windows cannot use a key that was only ever in memory for TLS.
        using var pem = string.IsNullOrEmpty(_password)
            ? X509Certificate2.CreateFromPemFile(_path, _keyPath)
            : X509Certificate2.CreateFromEncryptedPemFile(_path, _password);
        return X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null);
    }

    private static string PathOf(string location) => location.Split(':', 2) switch
    {
        ["classpath", var path] => Path.Combine(AppContext.BaseDirectory, path.TrimStart('/')),

        // Java writes file:/path, which has too few slashes for Uri.
        ["file", ['/', '/', ..]] => Path.GetFullPath(new Uri(location).LocalPath),
        ["file", ['/', ..] path] => Path.GetFullPath(new Uri("file://" + path).LocalPath),
        ["file", var path] => Path.GetFullPath(path),
        _ => Path.GetFullPath(location),
    };
}
