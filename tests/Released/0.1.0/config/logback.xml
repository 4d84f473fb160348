<configuration>
  <statusListener class="ch.qos.logback.core.status.NopStatusListener"/>
  <appender name="text" class="ch.qos.logback.core.FileAppender">
    <file>${OUT}/logs/app.txt</file>
    <encoder><pattern>%d{yyyy-MM-dd HH:mm:ss.SSS, UTC} %-5level [%thread] %logger{20} %M:%L %msg [%X]%n</pattern></encoder>
  </appender>
  <appender name="logstash" class="ch.qos.logback.core.FileAppender">
    <file>${OUT}/logs/logstash.jsonl</file>
    <encoder class="net.logstash.logback.encoder.LogstashEncoder"><timeZone>UTC</timeZone></encoder>
  </appender>
  <appender name="logback" class="ch.qos.logback.core.FileAppender">
    <file>${OUT}/logs/logback.jsonl</file>
    <encoder class="ch.qos.logback.classic.encoder.JsonEncoder"/>
  </appender>
  <appender name="ecs" class="ch.qos.logback.core.FileAppender">
    <file>${OUT}/logs/ecs.jsonl</file>
    <encoder class="co.elastic.logging.logback.EcsEncoder"><serviceName>shelter</serviceName></encoder>
  </appender>
  <appender name="table" class="Database">
    <provider>Microsoft.Data.Sqlite</provider>
    <connectionString>Data Source=${OUT}/tables/one.sqlite;Pooling=false</connectionString>
    <createTables>true</createTables>
  </appender>
  <appender name="tables" class="ch.qos.logback.classic.db.DBAppender">
    <connectionSource class="ch.qos.logback.core.db.DriverManagerConnectionSource">
      <url>jdbc:sqlite:${OUT}/tables/logback.sqlite</url>
    </connectionSource>
    <createTables>true</createTables>
  </appender>
  <appender name="tcp" class="net.logstash.logback.appender.LogstashTcpSocketAppender">
    <destination>127.0.0.1:${PORT}</destination>
    <encoder class="net.logstash.logback.encoder.LogstashEncoder"><timeZone>UTC</timeZone></encoder>
    <spool>${OUT}/spools/tcp</spool>
  </appender>
  <appender name="syslog" class="ch.qos.logback.classic.net.SyslogAppender">
    <syslogHost>127.0.0.1</syslogHost>
    <port>${PORT}</port>
    <protocol>TCP</protocol>
    <framing>OctetCounting</framing>
    <hostName>kennel</hostName>
    <appName>shelter</appName>
    <spool>${OUT}/spools/syslog</spool>
  </appender>
  <appender name="syslog-lines" class="ch.qos.logback.classic.net.SyslogAppender">
    <syslogHost>127.0.0.1</syslogHost>
    <port>${PORT}</port>
    <protocol>TCP</protocol>
    <framing>NewLine</framing>
    <hostName>kennel</hostName>
    <appName>shelter</appName>
    <spool>${OUT}/spools/syslog-lines</spool>
  </appender>
  <appender name="database" class="Database">
    <provider>Microsoft.Data.Sqlite</provider>
    <connectionString>Data Source=${OUT}/missing/database.sqlite</connectionString>
    <spool>${OUT}/spools/database</spool>
  </appender>
  <appender name="db" class="ch.qos.logback.classic.db.DBAppender">
    <provider>Microsoft.Data.Sqlite</provider>
    <connectionString>Data Source=${OUT}/missing/db.sqlite</connectionString>
    <spool>${OUT}/spools/db</spool>
  </appender>
  <appender name="kafka" class="com.github.danielwegener.logback.kafka.KafkaAppender">
    <topic>logs</topic>
    <encoder><pattern>%level %msg%nopex</pattern></encoder>
    <keyingStrategy class="com.github.danielwegener.logback.kafka.keying.LoggerNameKeyingStrategy"/>
    <producerConfig>bootstrap.servers=127.0.0.1:${PORT}</producerConfig>
    <producerConfig>compression.type=lz4</producerConfig>
    <spool>${OUT}/spools/kafka</spool>
  </appender>
  <appender name="amqp" class="org.springframework.amqp.rabbit.logback.AmqpAppender">
    <layout><pattern>%level %msg%nopex</pattern></layout>
    <host>127.0.0.1</host>
    <port>${PORT}</port>
    <exchangeName>logs</exchangeName>
    <applicationId>shelter</applicationId>
    <routingKeyPattern>%property{applicationId}.%c.%p</routingKeyPattern>
    <spool>${OUT}/spools/amqp</spool>
  </appender>
  <appender name="otlp" class="io.opentelemetry.instrumentation.logback.appender.v1_0.OpenTelemetryAppender">
    <endpoint>http://127.0.0.1:${PORT}</endpoint>
    <serviceName>shelter</serviceName>
    <header>X-Team=dogs</header>
    <spool>${OUT}/spools/otlp</spool>
  </appender>
  <logger name="Shelter" level="DEBUG"/>
  <root level="WARN">
    <appender-ref ref="text"/>
    <appender-ref ref="logstash"/>
    <appender-ref ref="logback"/>
    <appender-ref ref="ecs"/>
    <appender-ref ref="table"/>
    <appender-ref ref="tables"/>
    <appender-ref ref="tcp"/>
    <appender-ref ref="syslog"/>
    <appender-ref ref="syslog-lines"/>
    <appender-ref ref="database"/>
    <appender-ref ref="db"/>
    <appender-ref ref="kafka"/>
    <appender-ref ref="amqp"/>
    <appender-ref ref="otlp"/>
  </root>
</configuration>
