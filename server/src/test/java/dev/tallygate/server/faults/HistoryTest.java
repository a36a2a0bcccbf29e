package dev.tallygate.server.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The fault suite means something only if its checker can fail. */
class HistoryTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      a 20 true, b 10 true, c 1 false | a 20, b 10 |
      a 20 true, b 10 true            | a 20       | lost
      a 10 true                       | a 10, a 10 | counted twice
      a 20 true, b 11 true            | a 20, b 11 | limit passed
      a 20 true, b 10 false           | a 20       | refused with room
      a 20 true, b 10 false           | a 20, b 10 | the ledger has
      a 20 true                       | a 19       | the ledger has
      a 20 true                       | a 20, b 1  | the ledger has
      """)
  void findsEachKindOfViolation(String answers, String ledger, String expected) {
    History history = new History();
    Stream.of(answers.split(", ", -1))
        .map(text -> text.split(" ", -1))
        .forEach(
            call ->
                history.add(
                    new History.Answer(
                        "t",
                        "u",
                        call[0],
                        History.CONSUMED,
                        Long.parseLong(call[1]),
                        Boolean.parseBoolean(call[2]))));
    Stream.of(ledger.split(", ", -1))
        .map(text -> text.split(" ", -1))
        .forEach(
            entry -> history.entry("t", "u", entry[0], History.CONSUMED, Long.parseLong(entry[1])));
    if (expected == null) {
      assertThat(history.violations()).isEmpty();
    } else {
      assertThat(history.violations()).singleElement().asString().startsWith(expected);
    }
  }
}
