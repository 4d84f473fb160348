namespace Springwood.Logging.Shipping;

/// <summary>Reads the settings of logback-gelf's appenders.</summary>
internal static class GelfAppenders
{
    public const string EncoderClass = "de.siegmar.logbackgelf.GelfEncoder";

    private const int UsualPort = 12201;
    private const int SmallestChunk = 256;

    // Graylog's TCP input takes 2MB.
    private const int UsualTcpSize = 1024 * 1024;

    public static Appender Tcp(PluginSettings settings) => Stream(settings, TlsSettings.Read(settings));

    public static Appender Tls(PluginSettings settings)
    {
        if (settings.Flag("insecure", false))
        {
            settings.Warn("insecure", "the certificate is verified all the same. Give \"ssl\" a \"trustStore\" with its issuer.");
        }

        return Stream(settings, TlsSettings.Read(settings) ?? new TlsSettings());
    }

    public static Appender Udp(PluginSettings settings)
    {
        var delivery = DeliverySettings.Read(settings);
        var server = SocketAppenders.Only(settings, Servers(settings));
        int chunk = settings.Number("maxChunkSize", GelfDatagrams.UsualChunk, SmallestChunk, UdpTransport.LargestDatagram);
        bool compresses = settings.Flag("useCompression", true);
        compresses &= !"NONE".Equals(settings.Text("compressionMethod"), StringComparison.OrdinalIgnoreCase);
        settings.Ignore("messageIdSupplier", "the ids of chunks are random");
        int largest = GelfDatagrams.LargestMessage(chunk);
        var format = LineFormat.Read(settings, RecordFormat.ReadEventSize(settings, largest, largest), EncoderClass);
        return new ReadyShippingAppender(
            $"GELF over UDP to {server}", delivery, format, () => new UdpTransport(server, new GelfDatagrams(chunk, compresses)));
    }

    private static ReadyShippingAppender Stream(PluginSettings settings, TlsSettings? tls)
    {
        var delivery = DeliverySettings.Read(settings, isStream: true);
        var tcp = TcpSettings.Read(settings, Servers(settings), tls, delivery);
        foreach (string name in (string[])["poolSize", "poolMaxWaitTime", "poolMaxIdleTime", "reconnectInterval"])
        {
            settings.Ignore(name, "one connection sends all events");
        }

        settings.Ignore("maxRetries", "events wait until the server takes them");
        settings.Ignore("retryDelay", "pauses grow up to \"maxRetryDelay\"");
        settings.Ignore("connectTimeout", "the limit is \"connectionTimeout\"");
        settings.Ignore("socketTimeout", "the limit is \"sendTimeout\"");
        var format = LineFormat.Read(settings, RecordFormat.ReadEventSize(settings, UsualTcpSize), EncoderClass);
        format.EndsInNul = true;
        return new($"GELF over {tcp.Description}", delivery, format, () => new TcpTransport(tcp));
    }

    private static List<ServerAddress> Servers(PluginSettings settings) =>
        SocketAppenders.Hosts(settings, settings.Number("graylogPort", UsualPort, 1, ushort.MaxValue), "graylogHost", "host");
}
