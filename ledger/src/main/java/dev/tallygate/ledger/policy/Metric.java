package dev.tallygate.ledger.policy;

import java.util.List;

/**
 * Something that is measured.
 *
 * @param sumOf the metrics whose sum it is; empty unless it is derived
 * @param enabled false once governance has switched it off, so that calls for it are denied
 */
public record Metric(String name, Kind kind, List<String> sumOf, boolean enabled) {
  public static final String REQUESTS = "requests";
  public static final String COST = "cost";
  public static final String TOKENS = "llm_tokens";
  public static final String TOKENS_INPUT = "llm_tokens_input";
  public static final String TOKENS_OUTPUT = "llm_tokens_output";
  public static final String TOKENS_CACHE_READ = "llm_tokens_cache_read";
  public static final String TOKENS_CACHE_WRITE = "llm_tokens_cache_write";
  public static final String TOKENS_REASONING = "llm_tokens_reasoning";

  /** How a metric's values combine. */
  public enum Kind {
    /** Adds up over a window. */
    SUM,
    /** Moves up and down and never resets. */
    LEVEL,
    /** Is held by a reservation and freed when that ends. */
    SLOT
  }

  public static Metric of(String name, Kind kind) {
    return new Metric(name, kind, List.of(), true);
  }
}
