package dev.tallygate.ledger.policy.document;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tallygate.ledger.access.Secrets;
import dev.tallygate.ledger.syntax.Node;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** When the file that a node starts with is applied. */
class NodeItemsTest {
  private PolicyState state = PolicyState.EMPTY;

  private String start(String address, String file) {
    state =
        state
            .edited(NodeItems.startingWith(state.items(), address, Node.parse(file), 1), true, 1)
            .after();
    return state.policy().settings().currency();
  }

  @Test
  void neitherARestartNorAFurtherNodeUndoesLaterChanges() {
    start("a:1", "currency: ONE");
    state = Policies.apply(state, "currency: API", 2);

    assertThat(start("a:1", "# saved again\r\ncurrency:   ONE\r\n")).isEqualTo("API");
    assertThat(start("b:1", "currency: ONE")).isEqualTo("API");
    assertThat(state.version()).isEqualTo(2);
  }

  @Test
  void aChangedFileIsAppliedOnceThoughANodeRestartsWithTheOldOne() {
    start("a:1", "currency: ONE");
    start("b:1", "currency: ONE");

    assertThat(start("a:1", "currency: TWO")).isEqualTo("TWO");
    assertThat(start("b:1", "currency: ONE")).isEqualTo("TWO");
    assertThat(start("a:1", "currency: ONE")).isEqualTo("ONE");
  }

  @Test
  void aNodesNewKeyEndsItsOldOneAndOnlyTheLatestNodesAreKept() {
    for (int node = 0; node < 1_005; node++) {
      state =
          state
              .edited(NodeItems.key(state.items(), "n" + node, "secret" + node, node), true, node)
              .after();
    }
    state =
        state.edited(NodeItems.key(state.items(), "n1004", "renewed", 2_000), true, 2_000).after();

    assertThat(
            Stream.of("secret0", "secret1003", "secret1004", "renewed")
                .filter(secret -> state.callerWithHash(Secrets.hash(secret)).isPresent()))
        .containsExactly("secret1003", "renewed");
    assertThat(state.version()).isZero();
  }
}
