package dev.tallygate.ingest.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.history.Rejected;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.topics.format.EventFormat;
import dev.tallygate.topics.format.Format;
import dev.tallygate.topics.format.Formats;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Damaged input must end as an event that can be stored, or as a refusal that can be read. */
class InputFuzzTest {
  private static final int ROUNDS = Integer.getInteger("tallygate.fuzz.rounds", 20_000);
  private static final long SEED = Long.getLong("tallygate.fuzz.seed", 20260301);
  private static final List<String> SPLINTERS =
      List.of(
          "null",
          "NaN",
          "-Infinity",
          "1e999999999",
          "1e-999999999",
          "1e99999999999",
          "9".repeat(40),
          "-0",
          "{}",
          "[]",
          "[".repeat(70),
          "\"\\u0000\"",
          "\"\\ud800\"",
          "\"\"",
          "true",
          "\"2099-01-01T00:00:00Z\"",
          "\"+999999999-12-31T23:59:59Z\"",
          "\"\\n\"",
          "\"" + "x".repeat(1100) + "\"",
          "999999999999999999999999");
  private static final Pattern SCALAR = Pattern.compile("\"[^\"]*\"|[0-9.]+");

  private final Random random = new Random(SEED);
  private final InputReader reader = Samples.reader(Samples.EVENT);

  @Test
  void avroFraming() {
    assertThat(fuzz(Samples.fullAvro())).contains("counted", "invalid_avro", "unknown_schema");
  }

  @Test
  void jsonEvent() {
    assertThat(
            fuzz(
                """
        {"id": "a", "source": "s", "team": "acme", "user": "u", "time": "2026-03-01T11:00:00.5Z", "quantities": {"requests": 1, "llm_tokens_input": "48.5"},
         "dimensions": {"model": "gpt-4o"}, "metadata": {"steps": [1, {"a": 2}]}}"""
                    .getBytes(UTF_8)))
        .contains(
            "counted",
            "invalid_json",
            "invalid_field",
            "invalid_quantity",
            "unknown_metric",
            "future_time");
  }

  @Test
  void batchWithAProvidersResponse() {
    assertThat(
            fuzz(
                """
        [{"id": "a", "team": "acme", "llm": {"provider": "openai", "response": {"model": "gpt-4o",
          "usage": {"prompt_tokens": 30, "completion_tokens": 7, "prompt_tokens_details": {"cached_tokens": 3}}}}}, 7]"""
                    .getBytes(UTF_8)))
        .contains("counted", "invalid_json", "unknown_field");
  }

  @Test
  void cloudEvent() {
    assertThat(
            fuzz(
                """
        {"specversion": "1.0", "id": "a", "source": "s", "type": "request", "subject": "acme", "time": "2026-03-01T12:00:00+01:00",
         "data": {"route": "/a", "sent": {"bytes": 5.5}, "times": [1, 2]}}"""
                    .getBytes(UTF_8)))
        .contains("counted", "no_meter", "invalid_quantity");
  }

  /** The outcomes that were seen. */
  private Set<String> fuzz(byte[] sample) {
    Set<String> outcomes = new HashSet<>();
    for (int round = 0; round < ROUNDS; round++) {
      byte[] damaged = sample;
      for (int cuts = 1 + random.nextInt(3); cuts > 0; cuts--) {
        damaged = damage(damaged);
      }
      Input input = new Input(damaged, Map.of());
      try {
        try {
          (input.mayBeBatch() ? input.events() : List.of(input))
              .forEach(part -> outcomes.add(outcome(part)));
        } catch (Refusal refusal) {
          outcomes.add(kept(input, refusal));
        }
      } catch (RuntimeException | AssertionError e) {
        throw new AssertionError(
            "seed " + SEED + ", round " + round + ", input " + HexFormat.of().formatHex(damaged),
            e);
      }
    }
    return outcomes;
  }

  private String outcome(Input input) {
    try {
      Event event = reader.event(input, Samples.NOW, Samples.POLICY, Samples.NOW);
      assertThat(EventFormat.decode(EventFormat.encode(event))).isEqualTo(event);
      return "counted";
    } catch (Refusal refusal) {
      return kept(input, refusal);
    }
  }

  private String kept(Input input, Refusal refusal) {
    assertThat(refusal.kind()).isEqualTo(Refusal.Kind.INVALID);
    assertThat(refusal.getMessage())
        .hasSizeBetween(10, 600)
        .doesNotContain("Exception", "com.fasterxml", "Feature", "\n", "\0");
    Format<Rejected> format = Formats.BUILT_IN.rejected();
    assertThat(
            format
                .decode(format.encode(reader.rejected(input, "here", Samples.NOW, refusal)))
                .payload())
        .isEqualTo(ByteBuffer.wrap(input.payload()));
    return refusal.code();
  }

  private byte[] damage(byte[] bytes) {
    String text = new String(bytes, StandardCharsets.ISO_8859_1);
    int from = random.nextInt(text.length() + 1);
    int to = Math.min(text.length(), from + random.nextInt(3));
    String patch =
        switch (random.nextInt(5)) {
          case 0 -> "";
          case 1 -> String.valueOf((char) random.nextInt(256));
          case 2 -> "\u00ff".repeat(random.nextInt(11)) + (char) random.nextInt(128);
          case 3 -> text.substring(random.nextInt(from + 1), from);
          default -> {
            Matcher scalar = SCALAR.matcher(text);
            List<MatchResult> found = scalar.results().toList();
            if (!found.isEmpty()) {
              MatchResult chosen = found.get(random.nextInt(found.size()));
              from = chosen.start();
              to = chosen.end();
            }
            yield SPLINTERS.get(random.nextInt(SPLINTERS.size()));
          }
        };
    return (text.substring(0, from) + patch + text.substring(to))
        .getBytes(StandardCharsets.ISO_8859_1);
  }
}
