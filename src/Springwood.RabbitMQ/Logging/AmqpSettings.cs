using Springwood.CompilerServices;
using Springwood.Logging;
using Springwood.Logging.Shipping;

namespace Springwood.RabbitMQ;

/// <summary>The settings of Spring AMQP's appender.</summary>
internal sealed record AmqpSettings
{
    private const int PlainPort = 5672;
    private const int TlsPort = 5671;

    private enum DeliveryMode
    {
        Persistent,
        NonPersistent,
    }

    public required IReadOnlyList<ServerAddress> Servers { get; init; }

    public required string VirtualHost { get; init; }

    public required string User { get; init; }

    public required string Password { get; init; }

    public required TlsSettings? Tls { get; init; }

    public required string ConnectionName { get; init; }

    public required string Exchange { get; init; }

    /// <summary>How to declare the exchange, or null if it is there already.</summary>
    public required (string Type, bool IsDurable, bool DeletesItself)? Declaration { get; init; }

    /// <summary>Whether an event that reaches no queue counts as dropped.</summary>
    public required bool IsMandatory { get; init; }

    public required bool IsPersistent { get; init; }

    public required string ContentType { get; init; }

    public required string? ContentEncoding { get; init; }

    public required string? ApplicationId { get; init; }

    public required TimeSpan SendTimeout { get; init; }

    /// <summary>How long the messages of one batch that a queue refuses are sent again.</summary>
    public required TimeSpan FullQueueTimeout { get; init; }

    public required UriOptions Options { get; init; }

    public static AmqpSettings Read(PluginSettings settings, TimeSpan sendTimeout, bool isJson)
    {
        var uri = ReadUri(settings);
        string[] login =
            [.. (uri?.UserInfo ?? "").Split(':', 2, StringSplitOptions.RemoveEmptyEntries).Select(Uri.UnescapeDataString)];
        var tls = ReadTls(settings, uri?.Scheme == "amqps");
        int usualPort = tls is null ? PlainPort : TlsPort;
        int port = settings.Number("port", uri?.Port > 0 ? uri.Port : usualPort, 1, ushort.MaxValue);
        var host = new ServerAddress(settings.Text("host") ?? uri?.IdnHost ?? "localhost", port);
        var declaration =
            (settings.Text("exchangeType") ?? "topic", settings.Flag("durable", true), settings.Flag("autoDelete", false));
        var own = new AmqpSettings
        {
            Servers = [.. ServerAddress.ReadAll(settings, "addresses", port).DefaultIfEmpty(host)],
            VirtualHost = settings.Text("virtualHost")
                ?? (uri?.AbsolutePath is ['/', _, ..] path ? Uri.UnescapeDataString(path[1..]) : "/"),
            User = settings.Text("username") ?? login.ElementAtOrDefault(0) ?? "guest",
            Password = settings.Text("password") ?? login.ElementAtOrDefault(1) ?? "guest",
            Tls = tls,
            ConnectionName = settings.Text("connectionName") ?? $"Springwood {settings.Text("name")}",
            Exchange = settings.Text("exchangeName") ?? "logs",
            Declaration = settings.Flag("declareExchange", false) ? declaration : null,
            IsMandatory = settings.Flag("mandatory", true),
            IsPersistent = settings.Choice("deliveryMode", DeliveryMode.Persistent) == DeliveryMode.Persistent,
            ContentType = settings.Text("contentType") ?? (isJson ? "application/json" : "text/plain"),
            ContentEncoding = settings.Text("contentEncoding"),
            ApplicationId = settings.Text("applicationId"),
            SendTimeout = sendTimeout,
            FullQueueTimeout = settings.Duration("fullQueueTimeout", TimeSpan.FromSeconds(5)),
            Options = new UriOptions(uri),
        };
        foreach (string problem in own.Options.Problems)
        {
            settings.Warn("uri", problem);
        }

        settings.Conceal(own.Password);
        settings.Ignore("generateId", "each message has its event's id");
        settings.Ignore("senderPoolSize", "one thread sends, which keeps the order");
        settings.Ignore("maxSenderRetries", "events wait for as long as there is room");
        settings.Ignore("abbreviation", "the header has the logger's whole name");
        return own;
    }

    private static Uri? ReadUri(PluginSettings settings)
    {
        var uri = settings.Has("uri") ? settings.Address("uri") : null;
        if (uri is { Scheme: not ("amqp" or "amqps") })
        {
            settings.Error("uri", $"the \"uri\" of {settings.Title} must begin with amqp:// or amqps://.");
        }

        return uri;
    }

    private static TlsSettings? ReadTls(PluginSettings settings, bool isImplied)
    {
        var spring = new TlsSettings
        {
            TrustStore = Store("trustStore"),
            KeyStore = Store("keyStore"),
            VerifiesName = settings.Flag("verifyHostname", true),
        };
        bool usesSsl = settings.Flag("useSsl", isImplied || spring.TrustStore is not null || spring.KeyStore is not null);
        settings.Ignore("sslAlgorithm", "the system chooses the version of TLS");
        return TlsSettings.Read(settings) ?? (usesSsl ? spring : null);

        CertificateStore? Store(string name)
        {
            settings.Ignore(name + "Type", "PEM and PKCS#12 are told apart by their content");
            return CertificateStore.Read(settings, name, name + "Passphrase");
        }
    }
}
