package dev.tallygate.aggregator.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Changes stay until they are written, and other values only while there is room. */
class WriteBackTest {
  private final List<Integer> loads = new ArrayList<>();
  private final WriteBack<Integer, StringBuilder> values =
      new WriteBack<>(
          3,
          key -> {
            loads.add(key);
            return new StringBuilder();
          });

  @Test
  void changesOutlastAnyNumberOfReads() {
    IntStream.range(0, 10).forEach(key -> values.edit(key).append("changed"));
    IntStream.range(10, 100).forEach(values::get);
    values.edit(0).append(" again");

    Map<Integer, String> unwritten = new HashMap<>();
    values.forEachChanged((key, value) -> unwritten.put(key, value.toString()));
    assertThat(unwritten)
        .hasSize(values.unwritten())
        .hasSize(10)
        .containsEntry(0, "changed again")
        .containsEntry(9, "changed");
    assertThat(loads).doesNotHaveDuplicates();
  }

  @Test
  void writtenValuesAreLetGoDownToTheBound() {
    IntStream.range(0, 10).forEach(values::edit);
    values.markWritten();
    values.get(10);
    loads.clear();

    List.of(10, 9, 8, 7).forEach(values::get);

    assertThat(values.unwritten()).isZero();
    assertThat(loads).containsExactly(7);
  }

  @Test
  void aValueInUseStays() {
    IntStream.range(1, 100)
        .forEach(
            key -> {
              values.get(0);
              values.get(key);
            });

    assertThat(loads).containsOnlyOnce(0);
  }
}
