namespace Springwood.Logging;

/// <summary>What to use in place of the appenders whose protocols only Java speaks.</summary>
internal static class JavaOnlyAppenders
{
    private const string Lines = "It sends serialized Java objects. Send JSON lines with "
        + "net.logstash.logback.appender.LogstashTcpSocketAppender, which takes \"remoteHost\", \"port\" and \"ssl\" too.";

    public static string? AdviceFor(string name) => name.Split('.')[^1].ToUpperInvariant().Replace("APPENDER", "") switch
    {
        "SOCKET" or "SSLSOCKET" or "SERVERSOCKET" or "SSLSERVERSOCKET" => Lines,
        "JMSQUEUE" or "JMSTOPIC" =>
            "JMS is Java's. Use KafkaAppender from the package Springwood.Kafka, or AmqpAppender from Springwood.RabbitMQ.",
        "LOGSTASHSOCKET" => "Its later name is net.logstash.logback.appender.LogstashUdpSocketAppender.",
        "GRPCLOGCLIENT" => "It needs SkyWalking's Java agent. Use <appender class=\"Http\" format=\"Array\" "
            + "url=\"http://OAP:12800/v3/logs\"> with <encoder class=\"SkyWalking\"/>, which keeps the trace and the level.",
        _ => null,
    };
}
