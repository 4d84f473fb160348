using Springwood.Logging.Filters;
using Springwood.Logging.Shipping;

namespace Springwood.Logging;

/// <summary>Our own appenders, encoders, layouts and filters, under the class names that Java configurations use.</summary>
internal sealed class BuiltInPlugins
{
    private const string Core = "ch.qos.logback.core.";
    private const string Classic = "ch.qos.logback.classic.";
    private const string Gelf = "de.siegmar.logbackgelf.";
    private const string Logstash = "net.logstash.logback.";
    private const string OpenTelemetry = "io.opentelemetry.instrumentation.logback.appender.v1_0.";
    private const string SkyWalking = "org.apache.skywalking.apm.toolkit.log.logback.v1.x.";

    private readonly PluginRegistry _registry =
        new((kind, name) => kind == typeof(Appender) ? JavaOnlyAppenders.AdviceFor(name) : null);

    public static PluginRegistry NewRegistry()
    {
        var builtIns = new BuiltInPlugins();
        builtIns.AddAppenders();
        builtIns.AddStandIns();
        builtIns.AddEncoders();
        builtIns.AddFilters();
        builtIns.AddRare();
        builtIns.AddYielding();
        return builtIns._registry;
    }

    private static PatternLayout Fixed(PluginSettings settings, string pattern) =>
        PatternLayout.Compile(pattern, settings.Layouts);

    private static LogLayout ReadSkyWalkingMdcLayout(PluginSettings settings)
    {
        settings.Layouts = SkyWalkingWords.WithMdcWords(settings.Layouts);
        return EncoderSettings.ReadPattern(settings);
    }

    private void AddAppenders()
    {
        Add<Appender>(Core + "ConsoleAppender", ConsoleOutput.Create);
        Add<Appender>(Core + "FileAppender", FileOutput.Create);
        Add<Appender>(Core + "rolling.RollingFileAppender", RollingSettings.Create);
        Add<Appender>(Classic + "AsyncAppender", s => new AsyncAppender(AsyncSettings.Read(s)));
        Add<Appender>(Classic + "sift.SiftingAppender", s => new SiftingAppender(s));
        Add<Appender>(Core + "helpers.NOPAppender", _ => new NopAppender());
        Add<Appender>(Logstash + "appender.LogstashTcpSocketAppender", SocketAppenders.Tcp);
        Add<Appender>(Logstash + "appender.LogstashUdpSocketAppender", SocketAppenders.Udp);
        Add<Appender>(Classic + "net.SyslogAppender", SocketAppenders.Syslog);
        Add<Appender>(Classic + "db.DBAppender", DatabaseAppenders.Logback);
        Add<Appender>("Springwood.TcpAppender", SocketAppenders.Tcp);
        Add<Appender>("Springwood.UdpAppender", SocketAppenders.Udp);
        Add<Appender>("Springwood.DatabaseAppender", DatabaseAppenders.Json);
    }

    /// <summary>The names that our other packages fill, so that an application that lacks one is told which to add.</summary>
    private void AddStandIns()
    {
        AddStandIn("com.github.danielwegener.logback.kafka.KafkaAppender", "Springwood.Kafka");
        AddStandIn("org.springframework.amqp.rabbit.logback.AmqpAppender", "Springwood.RabbitMQ");
        AddStandIn("Springwood.RabbitMQAppender", "Springwood.RabbitMQ");
        AddStandIn(OpenTelemetry + "OpenTelemetryAppender", "Springwood.OpenTelemetry");
        AddStandIn("Springwood.OtlpAppender", "Springwood.OpenTelemetry");
        AddStandIn(Classic + "net.SMTPAppender", "Springwood.Mail", yields: true);
        AddStandIn("Springwood.SerilogAppender", "Springwood.Serilog", yields: true);
    }

    private void AddEncoders()
    {
        Add<LogEncoder>(PatternLayout.EncoderClass, EncoderSettings.ReadPatternEncoder);
        Add<LogEncoder>(Core + "encoder.LayoutWrappingEncoder", EncoderSettings.ReadWrappedLayout);
        Add<LogLayout>(PatternLayout.LayoutClass, EncoderSettings.ReadPattern);
        Add<LogLayout>(SkyWalking + "TraceIdPatternLogbackLayout", EncoderSettings.ReadPattern);
        Add<LogLayout>(SkyWalking + "mdc.TraceIdMDCPatternLogbackLayout", ReadSkyWalkingMdcLayout);
        Add(Logstash + "encoder.LogstashEncoder", LogstashEncoder.Create);
        Add(Logstash + "encoder.LoggingEventCompositeJsonEncoder", CompositeJsonEncoder.Create);
        Add(Classic + "encoder.JsonEncoder", LogbackJsonEncoder.Create);
        Add("co.elastic.logging.logback.EcsEncoder", EcsEncoder.Create);
        Add("org.springframework.boot.logging.logback.StructuredLogEncoder", StructuredLogEncoder.Create);
        Add("Springwood.SkyWalkingEncoder", SkyWalkingEncoder.Create);
        Add(Logstash + "layout.LogstashLayout", s => (LogLayout)LogstashEncoder.Create(s));
        Add(Logstash + "layout.LoggingEventCompositeJsonLayout", s => (LogLayout)CompositeJsonEncoder.Create(s));
    }

    private void AddFilters()
    {
        Add<LogFilter>(Classic + "filter.ThresholdFilter", s => new ThresholdFilter(s));
        Add<LogFilter>(Classic + "filter.LevelFilter", s => new LevelFilter(s));
        Add<LogFilter>(Core + "filter.EvaluatorFilter", s => new EvaluatorFilter(s));
        Add<LogFilter>(Classic + "turbo.MDCFilter", s => new MdcFilter(s));
        Add<LogFilter>(Classic + "turbo.MarkerFilter", s => new MarkerFilter(s));
        Add<LogFilter>(Classic + "turbo.DuplicateMessageFilter", s => new DuplicateMessageFilter(s));
        Add<LogFilter>(Classic + "turbo.DynamicThresholdFilter", s => new DynamicThresholdFilter(s));
    }

    /// <summary>Those that go by full name only, which leaves names such as <c>ListAppender</c> to a user's classes.</summary>
    private void AddRare()
    {
        AddRare<Appender>(Core + "JansiConsoleAppender", ConsoleOutput.Create);
        AddRare<Appender>(Core + "read.ListAppender", NopAppender.InPlaceOfList);
        AddRare<Appender>(Core + "read.CyclicBufferAppender", NopAppender.InPlaceOfList);
        AddRare<Appender>(
            Logstash + "appender.LoggingEventAsyncDisruptorAppender", s => new AsyncAppender(AsyncSettings.ReadDisruptor(s)));
        AddRare<LogLayout>(Core + "encoder.EchoEncoder", s => Fixed(s, "[%level] %msg%n%nopex"));
        AddRare<LogLayout>(Classic + "layout.TTLLLayout", s => Fixed(s, "%d{HH:mm:ss.SSS} [%thread] %level %logger - %msg%n"));
        AddRare<LogLayout>(Classic + "html.HTMLLayout", s => new HtmlLayout(s));
        AddRare<LogLayout>(Classic + "log4j.XMLLayout", s => new Log4jXmlLayout(s));
        AddRare("ch.qos.logback.contrib.json.classic.JsonLayout", ContribJsonLayout.Create);
    }

    /// <summary>Those that users may have written for themselves under the same names, before there was one of ours.</summary>
    private void AddYielding()
    {
        Func<PluginSettings, Appender> loki = s => new LokiAppender(s);
        Func<PluginSettings, Appender> search = s => new OpenSearchAppender(s);
        AddYielding<Appender>("Springwood.HttpAppender", s => new HttpAppender(s));
        AddYielding<Appender>("Springwood.SeqAppender", s => new SeqAppender(s));
        AddYielding("Springwood.LokiAppender", loki);
        AddYielding("com.github.loki4j.logback.Loki4jAppender", loki);
        AddYielding("Springwood.OpenSearchAppender", search);
        AddYielding("com.internetitem.logback.elasticsearch.ElasticsearchAppender", search);
        AddYielding("com.agido.logback.elasticsearch.ElasticsearchAppender", search);
        AddYielding<Appender>(Gelf + "GelfTcpAppender", GelfAppenders.Tcp);
        AddYielding<Appender>(Gelf + "GelfTcpTlsAppender", GelfAppenders.Tls);
        AddYielding<Appender>(Gelf + "GelfUdpAppender", GelfAppenders.Udp);
        AddYielding(GelfAppenders.EncoderClass, GelfEncoder.Create);
        AddYielding(SeqAppender.EncoderClass, ClefEncoder.Create);
        AddYielding("Springwood.GoogleCloudEncoder", GoogleCloudEncoder.Create);
        AddYielding("com.google.cloud.spring.logging.StackdriverJsonLayout", s => (LogLayout)GoogleCloudEncoder.Create(s));
    }

    private void AddYielding<T>(string name, Func<PluginSettings, T> create)
        where T : class =>
        _registry.Add(new Plugin(typeof(T), name, create, NeedsServices: false) { IsBuiltIn = true, YieldsToUsers = true });

    private void Add<T>(string name, Func<PluginSettings, T> create)
        where T : class => _registry.Add(new Plugin(typeof(T), name, create, NeedsServices: false) { IsBuiltIn = true });

    private void AddRare<T>(string name, Func<PluginSettings, T> create)
        where T : class =>
        _registry.Add(new Plugin(typeof(T), name, create, NeedsServices: false) { IsBuiltIn = true, HasShortName = false });

    private void AddStandIn(string name, string package, bool yields = false) => _registry.Add(
        new Plugin(typeof(Appender), name, NopAppender.InPlaceOfPackage, NeedsServices: false)
        {
            IsBuiltIn = true,
            Package = package,
            IsStandIn = true,
            YieldsToUsers = yields,
        });
}
