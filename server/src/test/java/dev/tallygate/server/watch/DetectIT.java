package dev.tallygate.server.watch;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tallygate.server.fixture.Endpoint;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code tallygate detect}, which needs no server. */
class DetectIT {
  private static final double FALSE_ALARM = 0.11;

  /** A labelled anomaly, by its first and last row. */
  private record Window(int first, int last) {}

  @TempDir Path folder;

  private static Endpoint.Result detect(Path file) {
    return Endpoint.command(Map.of(), "detect", file.toString());
  }

  private static List<String[]> rows(Endpoint.Result result) {
    return result.out().lines().skip(1).map(line -> line.split(",", -1)).toList();
  }

  @Test
  void aFileFromNewToOldWithABadRowIsJudgedInTimeOrderAndAnsweredRowForRow() throws IOException {
    Instant start = Instant.parse("2026-03-01T00:00:00Z");
    List<String> lines = new ArrayList<>(List.of("timestamp;value"));
    for (int hour = 399; hour >= 0; hour--) {
      lines.add(
          start.plus(Duration.ofHours(hour))
              + ";"
              + (hour == 50 ? "n/a" : hour == 360 ? "1000,5" : 100 + hour % 5));
    }

    Endpoint.Result result = detect(Files.write(folder.resolve("series.csv"), lines));

    assertThat(result.exit()).isEqualTo(3);
    assertThat(result.err()).contains("line 351", "n/a");
    assertThat(result.out()).startsWith("timestamp,value,score,anomaly\n");
    assertThat(rows(result))
        .hasSize(400)
        .filteredOn(row -> row[3].equals("1"))
        .map(row -> row[0] + " " + row[1])
        .containsExactly("2026-03-16T00:00:00Z 1000.5");
  }

  @Test
  void scoresAtLeast66OnTheNumentaAnomalyBenchmark() throws IOException {
    Path labels = Endpoint.dataFile("nab/windows.json");
    Map<String, List<List<String>>> series =
        new ObjectMapper().readValue(labels.toFile(), new TypeReference<>() {});

    double points =
        series.entrySet().stream()
            .mapToDouble(
                each -> points(rows(detect(labels.resolveSibling(each.getKey()))), each.getValue()))
            .sum();

    int windows = series.values().stream().mapToInt(List::size).sum();
    double score = 50 + 50 * points / windows;
    System.out.printf("NAB standard score: %.1f%n", score);
    assertThat(score).isGreaterThanOrEqualTo(66);
  }

  /**
   * NAB's standard profile: up to 1 for a window's first alarm, -1 for none, and less for strays.
   */
  private static double points(List<String[]> rows, List<List<String>> labels) {
    List<String> times = rows.stream().map(row -> second(row[0])).toList();
    List<Window> windows =
        labels.stream()
            .map(
                label ->
                    new Window(
                        times.indexOf(second(label.get(0))), times.indexOf(second(label.get(1)))))
            .toList();
    int learning = Math.min(750, rows.size() * 15 / 100);
    List<Integer> alarms =
        IntStream.range(learning, rows.size())
            .filter(row -> rows.get(row)[3].equals("1"))
            .boxed()
            .toList();
    double found =
        windows.stream()
            .filter(window -> window.last() >= learning)
            .mapToDouble(
                window ->
                    alarms.stream()
                        .filter(row -> row >= window.first() && row <= window.last())
                        .findFirst()
                        .map(
                            row ->
                                weight(
                                        (row - window.last() - 1.0)
                                            / (window.last() - window.first() + 1))
                                    / weight(-1))
                        .orElse(-1.0))
            .sum();
    double strays =
        alarms.stream()
            .mapToDouble(
                row ->
                    windows.stream()
                        .filter(window -> window.first() <= row)
                        .reduce((earlier, later) -> later)
                        .map(
                            window ->
                                row <= window.last()
                                    ? 0
                                    : weight(
                                        (double) (row - window.last())
                                            / (window.last() - window.first())))
                        .orElse(-1.0))
            .sum();
    return found + FALSE_ALARM * strays;
  }

  /** Falls from 1 to -1 around a window's end, from which the place is measured in its lengths. */
  private static double weight(double place) {
    return -Math.tanh(2.5 * place);
  }

  private static String second(String time) {
    return time.substring(0, "2014-04-10 16:15:00".length());
  }
}
