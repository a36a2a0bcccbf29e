<configuration>
  <statusListener class="ch.qos.logback.core.status.NopStatusListener"/>
  <appender name="stderr" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <encoder>
      <!-- Users' text must not be able to start a line of its own. -->
      <pattern>%d{yyyy-MM-dd'T'HH:mm:ss.SSS'Z',UTC} %-5level %logger{0}: %replace(%msg){'\p{Cntrl}', ' '}%n</pattern>
    </encoder>
  </appender>

  <logger name="dev.tallygate" level="${TALLYGATE_LOG:-INFO}"/>
  <!-- Kafka warns of every retry in a normal start, stop or rebalance. -->
  <logger name="kafka" level="${TALLYGATE_LOG_LIBRARIES:-ERROR}"/>
  <logger name="state.change" level="${TALLYGATE_LOG_LIBRARIES:-ERROR}"/>
  <logger name="org.apache.kafka" level="${TALLYGATE_LOG_LIBRARIES:-ERROR}"/>

  <root level="${TALLYGATE_LOG_LIBRARIES:-WARN}">
    <appender-ref ref="stderr"/>
  </root>
</configuration>
