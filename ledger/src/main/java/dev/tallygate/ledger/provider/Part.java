package dev.tallygate.ledger.provider;

import dev.tallygate.ledger.policy.Metric;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Something in a model call that can have a price of its own. Counts nest: input includes cached
 * and audio tokens, audio input includes cached audio, and cache writes include those for an hour.
 */
public enum Part {
  INPUT(Metric.TOKENS_INPUT),
  OUTPUT(Metric.TOKENS_OUTPUT),
  CACHE_READ(Metric.TOKENS_CACHE_READ),
  CACHE_WRITE(Metric.TOKENS_CACHE_WRITE),
  CACHE_WRITE_1H(null),
  REASONING(Metric.TOKENS_REASONING),
  INPUT_AUDIO(null),
  INPUT_IMAGE(null),
  INPUT_VIDEO(null),
  CACHE_READ_AUDIO(null),
  CACHE_READ_IMAGE(null),
  CACHE_READ_VIDEO(null),
  OUTPUT_AUDIO(null),
  OUTPUT_IMAGE(null),
  OUTPUT_VIDEO(null),
  WEB_SEARCH(null),
  REQUEST(null);

  private final @Nullable String metric;
  private final String key = name().toLowerCase(Locale.ROOT);

  Part(@Nullable String metric) {
    this.metric = metric;
  }

  /** The metric that counts it, or null if it is only among a response's details. */
  public @Nullable String metric() {
    return metric;
  }

  /** Its name in prices and in a response's details. */
  public String key() {
    return key;
  }
}
