package dev.tallygate.ledger.price;

import dev.tallygate.ledger.policy.Metrics;
import dev.tallygate.ledger.syntax.Node;

/**
 * Standard list prices of the main models, in USD. Names are exact, so that a newer model is
 * flagged rather than charged at its predecessor's price.
 */
final class BuiltInPrices {
  static final PriceList LIST =
      PriceList.read(
          "built-in",
          Node.parse(
              """
      - {model: claude-fable-5-2, input: 8, output: 40, cache_read: 0.2, cache_write: 10, cache_write_1h: 16, web_search: 10}
      - {model: claude-fable-5-1, input: 10, output: 50, cache_read: 0.25, cache_write: 12.5, cache_write_1h: 20, web_search: 10}
      - {model: claude-fable-5, input: 10, output: 50, cache_read: 1, cache_write: 12.5, cache_write_1h: 20, web_search: 10}
      - {model: claude-opus-5-5, input: 4, output: 20, cache_read: 0.2, cache_write: 5, cache_write_1h: 8, web_search: 10}
      - {model: [claude-opus-5, claude-opus-4-8, claude-opus-4-7, claude-opus-4-6, claude-opus-4-5],
         input: 5, output: 25, cache_read: 0.5, cache_write: 6.25, cache_write_1h: 10, web_search: 10}
      - {model: [claude-sonnet-5, claude-sonnet-5-5], input: 2, output: 10, cache_read: 0.2, cache_write: 2.5, cache_write_1h: 4, web_search: 10}
      - {model: claude-sonnet-5-5, from: 2026-10-07, input: 2, output: 10, cache_read: 0.1, cache_write: 2.5, cache_write_1h: 4, web_search: 10}
      - {model: [claude-sonnet-4-6, claude-sonnet-4-5, claude-sonnet-4], input: 3, output: 15, cache_read: 0.3, cache_write: 3.75, cache_write_1h: 6, web_search: 10,
         tiers: [{above: 200000, input: 6, output: 22.5, cache_read: 0.6, cache_write: 7.5, cache_write_1h: 12}]}
      - {model: claude-sonnet-4-6, from: 2026-03-13, input: 3, output: 15, cache_read: 0.3, cache_write: 3.75, cache_write_1h: 6, web_search: 10}
      - {model: claude-haiku-5-5, input: 0.1, output: 0.5, cache_read: 0.01, cache_write: 0.125, cache_write_1h: 0.2, web_search: 10,
         tiers: [{above: 100000, input: 0.5, output: 2.5, cache_read: 0.05, cache_write: 0.625, cache_write_1h: 1}]}
      - {model: claude-haiku-4-5, input: 1, output: 5, cache_read: 0.1, cache_write: 1.25, cache_write_1h: 2, web_search: 10}

      - {model: [gpt-6.2-sol, gpt-6.1-sol], input: 2, output: 10, cache_read: 0.1, cache_write: 2.5, web_search: 10,
         tiers: [{above: 272000, input: 4, output: 15, cache_read: 0.2, cache_write: 5}]}
      - {model: gpt-5.6-sol, input: 5, output: 30, cache_read: 0.5, cache_write: 6.25, web_search: 10,
         tiers: [{above: 272000, input: 10, output: 45, cache_read: 1, cache_write: 12.5}]}
      - {model: gpt-5.5, input: 5, output: 30, cache_read: 0.5, web_search: 10, tiers: [{above: 272000, input: 10, output: 45, cache_read: 1}]}
      - {model: gpt-5.4, input: 2.5, output: 15, cache_read: 0.25, web_search: 10, tiers: [{above: 272000, input: 5, output: 22.5, cache_read: 0.5}]}
      - {model: gpt-5.4-mini, input: 0.75, output: 4.5, cache_read: 0.075, web_search: 10}
      - {model: gpt-5.4-nano, input: 0.2, output: 1.25, cache_read: 0.02, web_search: 10}
      - {model: gpt-5.2, input: 1.75, output: 14, cache_read: 0.175, web_search: 10}
      - {model: [gpt-5.1, gpt-5], input: 1.25, output: 10, cache_read: 0.125, web_search: 10}
      - {model: gpt-5-mini, input: 0.25, output: 2, cache_read: 0.025, web_search: 10}
      - {model: gpt-5-nano, input: 0.05, output: 0.4, cache_read: 0.005, web_search: 10}
      - {model: gpt-4.1, input: 2, output: 8, cache_read: 0.5, web_search: 10}
      - {model: gpt-4.1-mini, input: 0.4, output: 1.6, cache_read: 0.1, web_search: 10}
      - {model: gpt-4.1-nano, input: 0.1, output: 0.4, cache_read: 0.025}
      - {model: gpt-4o, input: 2.5, output: 10, cache_read: 1.25, web_search: 10}
      - {model: gpt-4o-2024-05-13, input: 5, output: 15}
      - {model: gpt-4o-mini, input: 0.15, output: 0.6, cache_read: 0.075, web_search: 10}
      - {model: o3, from: 2025-06-10, input: 2, output: 8, cache_read: 0.5, web_search: 10}
      - {model: o3-mini, input: 1.1, output: 4.4, cache_read: 0.55}
      - {model: o4-mini, input: 1.1, output: 4.4, cache_read: 0.275, web_search: 10}
      - {model: text-embedding-3-small, input: 0.02}
      - {model: text-embedding-3-large, input: 0.13}

      - {model: gemini-3.5-flash, input: 1.5, output: 9, cache_read: 0.15, web_search: 14}
      - {model: gemini-3.5-flash-lite, input: 0.3, output: 2.5, cache_read: 0.03, web_search: 14}
      - {model: [gemini-3.1-pro-preview, gemini-3-pro-preview], input: 2, output: 12, cache_read: 0.2, web_search: 14,
         tiers: [{above: 200000, input: 4, output: 18, cache_read: 0.4}]}
      - {model: gemini-3.1-flash-lite, input: 0.25, output: 1.5, cache_read: 0.025, input_audio: 0.5, cache_read_audio: 0.05, web_search: 14}
      - {model: gemini-3-flash-preview, input: 0.5, output: 3, cache_read: 0.05, input_audio: 1, cache_read_audio: 0.1, web_search: 14}
      - {model: gemini-2.5-pro, input: 1.25, output: 10, cache_read: 0.125, web_search: 35, tiers: [{above: 200000, input: 2.5, output: 15, cache_read: 0.25}]}
      - {model: gemini-2.5-flash, input: 0.3, output: 2.5, cache_read: 0.03, input_audio: 1, cache_read_audio: 0.1, web_search: 35}
      - {model: gemini-2.5-flash-lite, input: 0.1, output: 0.4, cache_read: 0.01, input_audio: 0.3, cache_read_audio: 0.03, web_search: 35}
      """),
          Metrics.BUILT_IN);

  private BuiltInPrices() {}
}
