package dev.tallygate.reconciler.compare;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.reconciler.compare.Difference.Kind;
import dev.tallygate.schemas.ProtoTimes;
import dev.tallygate.v1.RecordedEvent;
import dev.tallygate.v1.UsageEvent;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class ComparisonTest {
  private static final long DAY_ONE = Instant.parse("2026-03-01T00:00:00Z").toEpochMilli();
  private static final long HOUR = 3_600_000;

  private final List<UsageEvent> file = new ArrayList<>();
  private final List<UsageEvent> ledger = new ArrayList<>();

  private static UsageEvent event(String source, String id, int hour, int requests) {
    return UsageEvent.newBuilder()
        .setTeam("acme")
        .setSource(source)
        .setId(id)
        .setTime(ProtoTimes.of(DAY_ONE + hour * HOUR))
        .putQuantities("requests", "" + requests)
        .build();
  }

  private static Comparison.Terms by(boolean id) {
    return new Comparison.Terms(id, ZoneOffset.UTC, Map.of(), null, null);
  }

  private List<Difference> compare(Comparison.Terms terms) {
    Comparison comparison = new Comparison(terms);
    for (int i = 0; i < file.size(); i++) {
      comparison.row(
          i + 1,
          file.get(i),
          file.get(i).getQuantitiesMap().entrySet().stream()
              .collect(Collectors.toMap(Map.Entry::getKey, each -> Amount.parse(each.getValue()))));
    }
    ledger.forEach(
        event ->
            comparison.entry(
                RecordedEvent.newBuilder()
                    .setTeam(event.getTeam())
                    .setSource(event.getSource())
                    .setId(event.getId())
                    .setTime(event.getTime())
                    .putAllQuantities(event.getQuantitiesMap())
                    .putAllDimensions(event.getDimensionsMap())
                    .putAllMetadata(event.getMetadataMap())
                    .build()));
    return comparison.differences();
  }

  private void apply(Comparison.Terms terms) {
    compare(terms).forEach(difference -> ledger.add(difference.remedy()));
  }

  private static int total(List<UsageEvent> events) {
    return events.stream()
        .mapToInt(event -> Integer.parseInt(event.getQuantitiesOrThrow("requests")))
        .sum();
  }

  @Test
  void findsMissingExtraAndDifferingIdsWithinTheFilesTimeAndTeams() {
    file.addAll(
        List.of(event("", "same", 1, 1), event("", "differs", 2, 5), event("", "missing", 4, 7)));
    ledger.addAll(
        List.of(
            event("proxy", "same", 0, 1),
            event("proxy", "differs", 2, 8),
            event("proxy", "extra", 3, 2),
            event("proxy", "later", 5, 9),
            event("proxy", "other team", 3, 2).toBuilder().setTeam("other").build()));
    assertThat(compare(by(true)))
        .extracting(
            Difference::kind,
            Difference::what,
            each -> each.remedy().getQuantitiesOrThrow("requests"))
        .containsExactly(
            tuple(Kind.DIFFERING, "id \"differs\"", "-3"),
            tuple(Kind.MISSING, "id \"missing\"", "7"),
            tuple(Kind.EXTRA, "id \"extra\"", "-2"));
  }

  @Test
  void aSourceOrADimensionNarrowsWhatCanBeExtra() {
    file.addAll(List.of(event("proxy", "a", 1, 1), event("proxy", "b", 3, 1)));
    ledger.addAll(file);
    ledger.addAll(
        List.of(
            event("other", "a", 2, 5),
            event("proxy", "c", 2, 5),
            event("proxy", "d", 2, 5).toBuilder().putDimensions("provider", "openai").build()));
    assertThat(compare(by(true)))
        .extracting(Difference::what)
        .containsExactly("id \"c\"", "id \"d\"");
    assertThat(
            compare(
                new Comparison.Terms(
                    true, ZoneOffset.UTC, Map.of("provider", "openai"), null, null)))
        .extracting(Difference::what)
        .containsExactly("id \"d\"");
  }

  @Test
  void daysAreThoseOfTheZoneAndOneWithoutRowsCountsAsNothing() {
    file.addAll(List.of(event("", "a", 0, 3), event("", "b", 48, 1)));
    ledger.addAll(
        List.of(
            event("", "x", -9, 1),
            event("", "y", 14, 2),
            event("", "z", 15, 4),
            event("", "before", -10, 9)));
    assertThat(compare(new Comparison.Terms(false, ZoneId.of("Asia/Tokyo"), Map.of(), null, null)))
        .extracting(Difference::kind, Difference::what)
        .containsExactly(tuple(Kind.MISSING, "2026-03-03"), tuple(Kind.EXTRA, "2026-03-02"));
  }

  @Test
  void aCostThatTheFileLeavesOutIsNotTakenForZero() {
    file.addAll(
        List.of(
            event("", "a", 1, 1).toBuilder().putQuantities("cost", "2").build(),
            event("", "b", 2, 1)));
    ledger.addAll(List.of(file.get(0), file.get(1).toBuilder().putQuantities("cost", "3").build()));
    assertThat(compare(by(true))).isEmpty();
    assertThat(compare(by(false))).isEmpty();
  }

  @Test
  void aDifferenceThatReturnsGetsANewCorrection() {
    ledger.add(event("", "a", 1, 5));
    for (int requests : new int[] {6, 5, 6}) {
      file.clear();
      file.add(event("", "a", 1, requests));
      apply(by(true));
    }
    assertThat(ledger).extracting(UsageEvent::getId).hasSize(4).doesNotHaveDuplicates();
  }

  @Test
  void applyingByDayOrByIdInAnyOrderEndsAtTheFilesTotal() {
    for (int seed = 0; seed < 200; seed++) {
      Random random = new Random(seed);
      file.clear();
      ledger.clear();
      String source = random.nextBoolean() ? "" : "proxy";
      for (int i = 0; i < 30; i++) {
        int hour = random.nextInt(96);
        if (random.nextInt(4) > 0) {
          file.add(event(source, "e" + i, hour, random.nextInt(3)));
        }
        if (random.nextInt(4) > 0) {
          ledger.add(event("proxy", "e" + i, hour, random.nextInt(3)));
        }
      }
      for (int round = 0; round < 3; round++) {
        Comparison.Terms terms =
            new Comparison.Terms(
                random.nextBoolean(), ZoneOffset.UTC, Map.of(), DAY_ONE, DAY_ONE + 96 * HOUR);
        apply(terms);
        assertThat(compare(terms)).as("seed %d", seed).isEmpty();
        assertThat(total(ledger)).as("seed %d", seed).isEqualTo(total(file));
      }
    }
  }
}
