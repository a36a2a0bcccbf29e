package dev.tallygate.topics.policy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tallygate.ledger.policy.document.Edit;
import dev.tallygate.ledger.policy.document.Item;
import dev.tallygate.ledger.policy.document.ItemKey;
import dev.tallygate.ledger.policy.document.PolicyState;
import dev.tallygate.ledger.policy.document.Rewrite;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The stored form of the policy, which later releases must go on reading. */
class EntriesTest {
  static Stream<Arguments> stored() {
    ItemKey user = ItemKey.user("a/b", "é");
    return Stream.of(
        Arguments.of(
            new Entry.Stored(user, Optional.of(new Item("{\"max\":0.10}", Map.of("max:x", 7L)))),
            "[\"item\",\"users\",\"a/b\",\"é\"]",
            "{\"format\":1,\"json\":\"{\\\"max\\\":0.10}\",\"stamps\":{\"max:x\":7}}"),
        Arguments.of(
            new Entry.Stored(ItemKey.team("a"), Optional.empty()),
            "[\"item\",\"teams\",\"a\",\"\"]",
            null),
        Arguments.of(
            new Entry.Opening(new Revision(3, 1000, "admin", "why", "what"), 2),
            "[\"version\",3]",
            "{\"format\":1,\"time\":1000,\"actor\":\"admin\",\"reason\":\"why\",\"summary\":\"what\",\"parts\":2}"),
        Arguments.of(
            new Entry.Undo(3, 1, List.of(new Rewrite(user, null, "{}"))),
            "[\"undo\",3,1]",
            "{\"format\":1,\"rewrites\":[[\"users\",\"a/b\",\"é\",null,\"{}\"]]}"),
        Arguments.of(new Entry.Forgotten(3, Entries.OPENING), "[\"version\",3]", null),
        Arguments.of(new Entry.Forgotten(3, 1), "[\"undo\",3,1]", null),
        Arguments.of(new Entry.Head(3), "[\"head\"]", "{\"format\":1,\"version\":3}"));
  }

  private static byte[] bytes(String text) {
    return text == null ? null : text.getBytes(UTF_8);
  }

  @ParameterizedTest
  @MethodSource("stored")
  void anEntryHasOneStoredForm(Entry entry, String key, String value) {
    assertThat(Entries.encode(entry).key()).isEqualTo(bytes(key));
    assertThat(Entries.encode(entry).value()).isEqualTo(bytes(value));
    assertThat(Entries.decode(bytes(key), bytes(value))).contains(entry);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
                              | {"format":1}
      not json                | {"format":1}
      ["head"]                | not json
      ["head"]                | {"format":2,"version":1}
      ["item","future","a",""] | {"format":1,"json":"{}"}
      """)
  void whatThisReleaseDoesNotKnowIsSkipped(String key, String value) {
    assertThat(Entries.decode(bytes(key), bytes(value))).isEmpty();
  }

  @Test
  void aNewVersionDropsEveryRecordOfTheOneTenThousandBeforeIt() {
    History history = new History(null);
    history.add(new Entry.Opening(new Revision(1, 0, "", "", ""), 2), 0);
    history.add(new Entry.Opening(new Revision(2, 0, "", "", ""), 1), 5);
    PolicyState.Change change =
        PolicyState.EMPTY.edited(
            new Edit().put(ItemKey.team("a"), dev.tallygate.ledger.syntax.Node.EMPTY), true, 0);

    assertThat(history.recording(new Revision(10_001, 0, "", "", ""), change))
        .filteredOn(Entry.Forgotten.class::isInstance)
        .containsExactly(
            new Entry.Forgotten(1, Entries.OPENING),
            new Entry.Forgotten(1, 0),
            new Entry.Forgotten(1, 1));
  }
}
