<configuration>
  <statusListener class="ch.qos.logback.core.status.NopStatusListener"/>
  <conversionRule conversionWord="safe" class="dev.tallygate.server.cli.SafeLog"/>
  <appender name="stderr" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <filter class="dev.tallygate.server.embedded.EarlyRegistration"/>
    <encoder>
      <charset>UTF-8</charset>
      <pattern>%d{yyyy-MM-dd'T'HH:mm:ss.SSS'Z',UTC} %-5level %logger{0}: %safe</pattern>
    </encoder>
  </appender>
  <logger name="dev.tallygate" level="${TALLYGATE_LOG:-INFO}"/>
  <!-- Kafka warns of every retry in a normal start, stop or rebalance. -->
  <logger name="kafka" level="${TALLYGATE_LOG_LIBRARIES:-ERROR}"/>
  <logger name="state.change" level="${TALLYGATE_LOG_LIBRARIES:-ERROR}"/>
  <logger name="org.apache.kafka" level="${TALLYGATE_LOG_LIBRARIES:-ERROR}"/>
  <!-- The embedded controller logs an error for each late heartbeat, which harms nothing with one broker. -->
  <logger name="org.apache.kafka.controller.ReplicationControlManager" level="${TALLYGATE_LOG_LIBRARIES:-OFF}"/>
  <!-- It calls the restore after a crash an error, and passes real ones on to the fold's own handler. -->
  <logger name="org.apache.kafka.streams.processor.internals.TaskManager" level="${TALLYGATE_LOG_LIBRARIES:-OFF}"/>
  <!-- It advises against the older reflection service, which Python's client still needs. -->
  <logger name="com.linecorp.armeria.server.grpc.GrpcServiceBuilder" level="ERROR"/>
  <!-- At their lower levels these print headers and logins. -->
  <logger name="com.linecorp.armeria.logging.traffic" level="OFF"/>
  <logger name="io.netty" level="WARN"/>
  <root level="${TALLYGATE_LOG_LIBRARIES:-WARN}">
    <appender-ref ref="stderr"/>
  </root>
</configuration>
