package dev.tallygate.server.embedded;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.IThrowableProxy;
import ch.qos.logback.core.filter.Filter;
import ch.qos.logback.core.spi.FilterReply;
import org.apache.kafka.common.errors.NotControllerException;

/**
 * Keeps one false alarm out of the log. The embedded controller sometimes registers with itself
 * just before it is active, logs the refusal as an error, and tries again.
 */
public final class EarlyRegistration extends Filter<ILoggingEvent> {
  @Override
  public FilterReply decide(ILoggingEvent event) {
    for (IThrowableProxy cause = event.getThrowableProxy();
        cause != null;
        cause = cause.getCause()) {
      if (cause.getClassName().equals(NotControllerException.class.getName())
          && event.getFormattedMessage().contains("apiKey=CONTROLLER_REGISTRATION")) {
        return FilterReply.DENY;
      }
    }
    return FilterReply.NEUTRAL;
  }
}
