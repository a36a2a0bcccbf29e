package dev.tallygate.server.cli;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.LoggingEvent;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class SafeLogTest {
  private static String logged(String message, Throwable failure) {
    LoggerContext context = new LoggerContext();
    SafeLog log = new SafeLog();
    log.setContext(context);
    log.start();
    return log.convert(
        new LoggingEvent("", context.getLogger("test"), Level.WARN, message, failure, null));
  }

  @Test
  void passwordsAreBlankedInMessagesAndInCauses() {
    String entry =
        logged(
            "cannot reach jdbc:postgresql://db/t?user=me&password=first&ssl=true",
            new IOException(
                "https://me:sec@ond@registry/x",
                new IllegalStateException("PlainLoginModule required password=\"th ird\";")));
    assertThat(entry)
        .doesNotContain("first", "sec@", "ond@", "ird")
        .contains("user=me&password=***&ssl=true", "https://me:***@registry/x");
  }

  @Test
  void usersTextCannotStartAnEntry() {
    String entry = logged("team a\r\n2026 ERROR forged", new IOException("b\n2026 ERROR forged"));
    assertThat(entry.lines().skip(1)).isNotEmpty().allMatch(line -> line.startsWith("  "));
  }
}
