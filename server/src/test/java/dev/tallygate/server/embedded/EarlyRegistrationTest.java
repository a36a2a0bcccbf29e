package dev.tallygate.server.embedded;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.LoggingEvent;
import ch.qos.logback.core.spi.FilterReply;
import java.io.IOException;
import java.util.concurrent.CompletionException;
import org.apache.kafka.common.errors.NotControllerException;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

class EarlyRegistrationTest {
  private static boolean logged(String request, Throwable cause) {
    Logger root = (Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME);
    String message = "Unexpected error handling request RequestHeader(apiKey=" + request + ")";
    LoggingEvent event =
        new LoggingEvent("", root, Level.ERROR, message, new CompletionException(cause), null);
    return root.getAppender("stderr").getFilterChainDecision(event) != FilterReply.DENY;
  }

  @Test
  void onlyARegistrationThatCameTooEarlyIsLeftOutOfTheLog() {
    assertThat(logged("CONTROLLER_REGISTRATION", new NotControllerException("early"))).isFalse();
    assertThat(logged("CONTROLLER_REGISTRATION", new IOException("disk full"))).isTrue();
    assertThat(logged("CREATE_TOPICS", new NotControllerException("resigned"))).isTrue();
  }
}
