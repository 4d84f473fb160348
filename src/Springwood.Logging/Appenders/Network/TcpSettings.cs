namespace Springwood.Logging.Shipping;

/// <summary>Where a TCP appender connects, and how it chooses among several servers.</summary>
internal sealed record TcpSettings(IReadOnlyList<ServerAddress> Destinations, TlsSettings? Tls, TimeSpan SendTimeout)
{
    public TimeSpan ConnectTimeout { get; private init; }

    /// <summary>The idle seconds after which the system tests the connection.</summary>
    public int KeepAlive { get; private init; }

    /// <summary>Whether what has waited in the system's buffer for a whole time-out would be sent again.</summary>
    public bool CanAbort { get; private init; }

    public ConnectionStrategy Strategy { get; private init; }

    /// <summary>
    /// The time after which it moves on from a server, or for a primary's stand-in, back. Zero for never.
    /// </summary>
    public TimeSpan Lifetime { get; private init; }

    public string Description => $"{(Tls is null ? "TCP" : "TLS")} to {string.Join(", ", Destinations)}";

    public static TcpSettings Read(
        PluginSettings settings, IReadOnlyList<ServerAddress> destinations, TlsSettings? tls, DeliverySettings delivery)
    {
        var (strategy, lifetime) = ReadStrategy(settings);
        var connect = DeliverySettings.Time(settings, "connectionTimeout", TimeSpan.FromSeconds(5));
        var keepAlive = DeliverySettings.Time(settings, "keepAliveDuration", TimeSpan.FromMinutes(1));
        return new TcpSettings(destinations, tls, delivery.SendTimeout)
        {
            ConnectTimeout = connect == TimeSpan.Zero ? DeliverySettings.LongestTime : connect,
            KeepAlive = (int)Math.Clamp(keepAlive.TotalSeconds, 1, short.MaxValue),
            CanAbort = delivery.ResendWindow > delivery.SendTimeout,
            Strategy = strategy,
            Lifetime = lifetime,
        };
    }

    // Logstash's form is <connectionStrategy><roundRobin><connectionTTL>; the short one is a name, with the time beside it.
    private static (ConnectionStrategy, TimeSpan) ReadStrategy(PluginSettings settings)
    {
        var group = settings.Section("connectionStrategy");
        var strategy = group?.Node.Text is { Length: > 0 }
            ? settings.Choice("connectionStrategy", default(ConnectionStrategy))
            : 0;
        var owner = settings;
        foreach (var known in Enum.GetValues<ConnectionStrategy>())
        {
            if (group?.Section(known.ToString()) is { } inner)
            {
                strategy = known;
                owner = inner;
            }
        }

        var secondary = DeliverySettings.Time(owner, "secondaryConnectionTTL", TimeSpan.Zero);
        return (strategy, DeliverySettings.Time(owner, "connectionTTL", secondary));
    }
}

internal enum ConnectionStrategy
{
    PreferPrimary,
    RoundRobin,
    Random,
}
