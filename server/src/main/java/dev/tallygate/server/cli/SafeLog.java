package dev.tallygate.server.cli;

import ch.qos.logback.classic.pattern.ThrowableProxyConverter;
import ch.qos.logback.classic.spi.ILoggingEvent;
import dev.tallygate.server.local.Secrets;
import java.util.regex.Pattern;

/** Writes a log entry with no secret in it, and no line that users' text could pass off as one. */
public final class SafeLog extends ThrowableProxyConverter {
  private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}\\u2028\\u2029]");

  @Override
  public String convert(ILoggingEvent event) {
    StringBuilder entry =
        new StringBuilder(oneLine(String.valueOf(event.getFormattedMessage()))).append('\n');
    super.convert(event)
        .lines()
        .forEach(line -> entry.append("  ").append(oneLine(line)).append('\n'));
    return Secrets.hide(entry.toString());
  }

  private static String oneLine(String text) {
    return CONTROL.matcher(text).replaceAll(" ");
  }
}
