using System.Data.Common;

namespace Springwood;

public sealed partial class LogBuilder
{
    /// <summary>Sends JSON lines to the first of some <c>host:port</c> destinations that answers.</summary>
    public ShippingBuilder Tcp(params string[] destinations) =>
        Ship("tcp", "Springwood.TcpAppender").Set("destination", string.Join(',', destinations));

    /// <summary>Sends each event as a datagram of JSON.</summary>
    public ShippingBuilder Udp(string host, int port) =>
        Ship("udp", "Springwood.UdpAppender").Set("host", host).Set("port", port);

    /// <summary>
    /// Sends RFC 5424 to a <c>host</c> or <c>host:port</c>, over UDP unless <c>protocol</c> is set or TLS is on.
    /// </summary>
    public ShippingBuilder Syslog(string host) =>
        Ship("syslog", "ch.qos.logback.classic.net.SyslogAppender").Set("syslogHost", host);

    /// <summary>Writes to OpenSearch or Elasticsearch. The index may be a pattern, and by default is one for each day.</summary>
    public ShippingBuilder OpenSearch(string url, string? index = null)
    {
        var appender = Ship("opensearch", "Springwood.OpenSearchAppender").Set("url", url);
        return index is null ? appender : appender.Set("index", index);
    }

    /// <summary>Pushes to Loki, with the context as structured metadata.</summary>
    public ShippingBuilder Loki(string url) => Ship("loki", "Springwood.LokiAppender").Set("url", url);

    /// <summary>Posts CLEF to Seq.</summary>
    public ShippingBuilder Seq(string url, string? apiKey = null) =>
        Ship("seq", "Springwood.SeqAppender").Set("url", url).Set("apiKey", apiKey ?? "");

    /// <summary>Posts JSON lines to a URL.</summary>
    public ShippingBuilder Http(string url) => Ship("http", "Springwood.HttpAppender").Set("url", url);

    /// <summary>Sends GELF over TCP to a <c>host</c> or <c>host:port</c>.</summary>
    public ShippingBuilder GelfTcp(string host) => Ship("gelf", "de.siegmar.logbackgelf.GelfTcpAppender").Set("host", host);

    /// <summary>Sends GELF over UDP to a <c>host</c> or <c>host:port</c>.</summary>
    public ShippingBuilder GelfUdp(string host) => Ship("gelf", "de.siegmar.logbackgelf.GelfUdpAppender").Set("host", host);

    /// <summary>Writes to a table through a data source, or with none through the container's.</summary>
    public DatabaseBuilder Database(DbDataSource? dataSource = null)
    {
        var appender = Add(new DatabaseBuilder(NewName("database")));
        appender.Settings.AddRange(dataSource is null ? [] : [Node("dataSource") with { Instance = dataSource }]);
        return appender;
    }

    /// <summary>Writes to a table through an ADO.NET provider, such as <c>Npgsql</c> or <c>Microsoft.Data.Sqlite</c>.</summary>
    public DatabaseBuilder Database(string provider, string connectionString) =>
        Database().Set("provider", provider).Set("connectionString", connectionString);

    /// <summary>Sends to a shipping appender of yours, which is made with its settings and its dependencies.</summary>
    public ShippingBuilder Ship<T>()
        where T : Logging.Shipping.ShippingAppender => Ship(typeof(T).Name, typeof(T).FullName!);

    /// <summary>Sends to the shipping appender that is registered under a class name.</summary>
    /// <param name="name">Its name in counts and messages.</param>
    /// <param name="className">The class, as a configuration file would give it.</param>
    public ShippingBuilder Ship(string name, string className)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        ArgumentException.ThrowIfNullOrEmpty(className);
        return Add(new ShippingBuilder(NewName(name), className));
    }
}
