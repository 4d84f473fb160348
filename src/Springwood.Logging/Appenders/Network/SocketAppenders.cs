namespace Springwood.Logging.Shipping;

/// <summary>Reads the settings of the TCP, UDP and syslog appenders.</summary>
internal static class SocketAppenders
{
    private enum SyslogProtocol
    {
        Udp,
        Tcp,
        Tls,
    }

    public static Appender Tcp(PluginSettings settings)
    {
        var delivery = DeliverySettings.Read(settings, isStream: true);
        int port = settings.Number("port", 4560, 1, ushort.MaxValue);
        List<ServerAddress> destinations =
            [.. ServerAddress.ReadAll(settings, "destination", port), .. ServerAddress.ReadAll(settings, "remoteHost", port)];
        if (destinations.Count == 0)
        {
            settings.Error(null, $"{settings.Title} needs a \"destination\".");
        }

        IgnoreLogstashOnly(settings);
        var tcp = TcpSettings.Read(settings, destinations, TlsSettings.Read(settings), delivery);
        var format = LineFormat.Read(settings, RecordFormat.ReadEventSize(settings, RecordFormat.UsualLineSize));
        format.EndsInNul = format.IsGelf;
        return new ReadyShippingAppender(tcp.Description, delivery, format, () => new TcpTransport(tcp));
    }

    public static Appender Udp(PluginSettings settings)
    {
        var delivery = DeliverySettings.Read(settings);
        var destination = Only(settings, Hosts(settings, 514, "host", "syslogHost", "destination"));
        IgnoreLogstashOnly(settings);
        int limit = RecordFormat.ReadEventSize(settings, UdpTransport.LargestDatagram, UdpTransport.LargestDatagram);
        var format = LineFormat.Read(settings, limit);
        var datagrams = format.IsGelf ? new GelfDatagrams(GelfDatagrams.UsualChunk, compresses: false) : Datagrams.Whole;
        return new ReadyShippingAppender(
            $"UDP to {destination}", delivery, format, () => new UdpTransport(destination, datagrams));
    }

    public static Appender Syslog(PluginSettings settings)
    {
        var protocol = settings.Choice("protocol", settings.Has("ssl") ? SyslogProtocol.Tcp : SyslogProtocol.Udp);
        bool isStream = protocol != SyslogProtocol.Udp;
        var delivery = DeliverySettings.Read(settings, isStream);
        var tls = TlsSettings.Read(settings) ?? (protocol == SyslogProtocol.Tls ? new TlsSettings() : null);
        var hosts = Hosts(settings, tls is null ? 514 : 6514, "syslogHost");
        var format = new SyslogFormat(settings, isStream);
        if (isStream)
        {
            var tcp = TcpSettings.Read(settings, hosts, tls, delivery);
            return new ReadyShippingAppender($"syslog over {tcp.Description}", delivery, format, () => new TcpTransport(tcp));
        }

        if (tls is not null)
        {
            settings.Error("ssl", $"{settings.Title} cannot encrypt UDP. Set \"protocol\" to TLS.");
        }

        var host = Only(settings, hosts);
        return new ReadyShippingAppender(
            $"syslog over UDP to {host}", delivery, format, () => new UdpTransport(host, Datagrams.Counted));
    }

    public static List<ServerAddress> Hosts(PluginSettings settings, int usualPort, params string[] names)
    {
        int port = settings.Number("port", usualPort, 1, ushort.MaxValue);
        return [.. names.SelectMany(name => ServerAddress.ReadAll(settings, name, port)).DefaultIfEmpty(new("localhost", port))];
    }

    public static ServerAddress Only(PluginSettings settings, List<ServerAddress> destinations)
    {
        if (destinations.Count > 1)
        {
            settings.Error(null, $"{settings.Title} takes one host, since UDP cannot tell when to try another. Use TCP.");
        }

        return destinations[0];
    }

    private static void IgnoreLogstashOnly(PluginSettings settings)
    {
        settings.Ignore("addDefaultStatusListener", "faults always go to the status channel");
        settings.Ignore("writeBufferSize", "a batch is written at once");
        settings.Ignore("keepAliveMessage", "the system's own keep-alive is used");
        settings.Ignore("keepAliveCharset", "the system's own keep-alive is used");
        settings.Ignore("initialSendDelay", "sending begins at once");
        foreach (string name in AsyncSettings.DisruptorOnly)
        {
            settings.Ignore(name, "the queue is no Disruptor");
        }
    }
}
