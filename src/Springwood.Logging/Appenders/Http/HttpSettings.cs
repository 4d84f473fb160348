using System.Text;

namespace Springwood.Logging.Shipping;

/// <summary>Where an appender posts, and with which credentials and headers.</summary>
internal sealed class HttpSettings
{
    private const int LargestAnswer = 64 * 1024 * 1024;

    // A name may come to stand for another server.
    private static readonly TimeSpan ConnectionLifetime = TimeSpan.FromMinutes(5);

    private static readonly string[] OwnHeaders = ["Content-Length", "Content-Encoding", "Content-Type", "Transfer-Encoding"];

    private readonly PluginSettings _settings;

    /// <param name="settings">The appender's.</param>
    /// <param name="inner">A group in which a Java appender has its <c>url</c>.</param>
    public HttpSettings(PluginSettings settings, PluginSettings? inner = null)
    {
        _settings = settings;
        var given = ReadUrl(inner?.Has("url") == true ? inner : settings);
        Url = new UriBuilder(given) { UserName = "", Password = "" }.Uri;
        Tls = TlsSettings.Read(settings);
        if (Tls is not null && Url.Scheme != Uri.UriSchemeHttps)
        {
            settings.Error("ssl", $"{settings.Title} has \"ssl\", but its \"url\" does not begin with https.");
        }

        Compresses = settings.Flag("gzip", false);
        if (given.UserInfo.Split(':', 2) is [{ Length: > 0 } user, .. var password])
        {
            SignIn("url", Uri.UnescapeDataString(user), Uri.UnescapeDataString(password.FirstOrDefault() ?? ""));
        }

        ReadLogin(settings);
        SetHeader("token", "Authorization", settings.Text("token"), "Bearer ");
        ReadHeaders(settings);
    }

    public Uri Url { get; }

    public TlsSettings? Tls { get; }

    public bool Compresses { get; }

    public Dictionary<string, string> Headers { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Without the path and the query, where some services have a key.</summary>
    public string Server => Url.GetLeftPart(UriPartial.Authority);

    /// <summary>
    /// The address of a path of the server's API. The URL may end in that path already, or have one of a proxy.
    /// </summary>
    public Uri At(string path)
    {
        string own = Url.AbsolutePath.TrimEnd('/');
        return new UriBuilder(Url) { Path = own.EndsWith(path, StringComparison.Ordinal) ? own : own + path }.Uri;
    }

    // A redirect would take the headers to another server, or turn the POST into a GET that succeeds.
    public HttpClient Connect(TimeSpan timeout) => new(new SocketsHttpHandler
    {
        AllowAutoRedirect = false,
        ActivityHeadersPropagator = null,
        PooledConnectionLifetime = ConnectionLifetime,
        SslOptions = Tls?.OptionsFor(Url.IdnHost) ?? new(),
    })
    {
        Timeout = timeout,
        MaxResponseContentBufferSize = LargestAnswer,
    };

    public void AddHeaders(HttpRequestMessage request)
    {
        foreach (var (name, value) in Headers)
        {
            if (!request.Headers.TryAddWithoutValidation(name, value))
            {
                request.Content?.Headers.TryAddWithoutValidation(name, value);
            }
        }
    }

    public void ReadLogin(PluginSettings owner)
    {
        string? password = owner.Text("password");
        if (owner.Text("username") is { Length: > 0 } user)
        {
            SignIn("username", user, password ?? "");
        }
        else if (!string.IsNullOrEmpty(password))
        {
            owner.Error("password", $"{owner.Title} has a \"password\" but no \"username\".");
        }
    }

    /// <summary>An empty value, as an unset variable leaves it, sets nothing.</summary>
    public void SetHeader(string setting, string name, string? value, string scheme = "")
    {
        if (string.IsNullOrWhiteSpace(value))
        {
            return;
        }

        // Neither is quoted, since either may be a credential.
        if (name.Length == 0 || !name.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_' or '.'))
        {
            _settings.Error(setting, $"each header of {_settings.Title} must be name=value, with a plain name.");
        }
        else if (value.Trim().Any(c => c is < ' ' or > '~'))
        {
            _settings.Error(setting, $"the header {name} of {_settings.Title} must be one line of ASCII.");
        }
        else if (OwnHeaders.Contains(name, StringComparer.OrdinalIgnoreCase))
        {
            _settings.Note(setting, $"the header {name} has no effect: {_settings.Title} sets it.");
        }
        else if (!Headers.TryAdd(name, scheme + value.Trim()))
        {
            _settings.Error(setting, $"{_settings.Title} has two values for the header {name}. Remove one.");
        }
    }

    private static Uri ReadUrl(PluginSettings owner)
    {
        string text = owner.RequiredText("url");
        if (Uri.TryCreate(text, UriKind.Absolute, out var url) && url.Scheme is "http" or "https")
        {
            return url;
        }

        if (text.Length > 0 && !owner.IsSifted("url"))
        {
            owner.Error("url", $"\"url\" of {owner.Title} must be an address such as https://logs.example:8443.");
        }

        return new("https://localhost");
    }

    private void SignIn(string setting, string user, string password)
    {
        string login = Convert.ToBase64String(Encoding.UTF8.GetBytes($"{user}:{password}"));
        _settings.Conceal(password);
        _settings.Conceal(login);
        SetHeader(setting, "Authorization", login, "Basic ");
    }

    private void ReadHeaders(PluginSettings settings)
    {
        foreach (var (name, value) in SettingPairs.Read(settings, "header"))
        {
            settings.Conceal(value);
            SetHeader("header", name, value);
        }
    }
}
