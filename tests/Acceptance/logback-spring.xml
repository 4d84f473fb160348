<configuration>
  <appender name="JSON" class="ch.qos.logback.core.FileAppender">
    <file>service.json</file>
    <encoder class="net.logstash.logback.encoder.LogstashEncoder"/>
  </appender>
  <root level="INFO"><appender-ref ref="JSON"/></root>
</configuration>
