package dev.tallygate.enforcer.owner;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tallygate.aggregator.store.Budget;
import dev.tallygate.aggregator.store.Store;
import dev.tallygate.aggregator.store.StoredBooks;
import dev.tallygate.ledger.account.Receipt;
import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.Identity;
import dev.tallygate.ledger.event.Origin;
import dev.tallygate.ledger.event.Provenance;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** No stored identity is ever taken for new, however much of the store the filter has learnt. */
class ReceiptsTest {
  private static final int STORED = 10_000;

  private final MemoryStore stored = new MemoryStore();
  private int gets;
  private int ranges;

  private final Store counted =
      new Store() {
        @Override
        public byte[] get(byte[] key) {
          gets++;
          return stored.get(key);
        }

        @Override
        public void write(List<Entry> entries) {
          stored.write(entries);
        }

        @Override
        public List<Entry> range(byte[] from, byte[] to, int most) {
          ranges++;
          return stored.range(from, to, most);
        }
      };

  /** Books as they are restored over many receipts. */
  private StoredBooks restored(int filterWords) {
    StoredBooks earlier = new StoredBooks(new MemoryStore(), stored, new Budget(2, 1));
    identities("old", STORED).forEach(identity -> file(earlier, identity));
    earlier.write();
    return new StoredBooks(new MemoryStore(), counted, new Budget(2, filterWords));
  }

  private static List<Identity> identities(String source, int count) {
    return IntStream.range(0, count).mapToObj(id -> new Identity("acme", source, "" + id)).toList();
  }

  private static void file(StoredBooks books, Identity identity) {
    Event event =
        new Event(
            identity,
            null,
            1,
            Map.of("requests", Amount.ONE),
            Map.of(),
            Map.of(),
            Map.of(),
            0,
            Provenance.of(Origin.EVENT));
    books.file(new Receipt(Receipt.State.COUNTED, event, 0, null));
  }

  /** How many of a thousand new identities the store had to be asked about. */
  private int readsForNewIdentities(StoredBooks books, String source) {
    gets = 0;
    assertThat(identities(source, 1_000)).allMatch(identity -> books.receipt(identity) == null);
    return gets;
  }

  @Test
  void everyReceiptIsFoundAtEachStepOfLearning() {
    StoredBooks books = restored(STORED);
    List<Identity> known = new ArrayList<>(identities("old", STORED));
    assertThat(readsForNewIdentities(books, "before")).isEqualTo(1_000);

    for (int step = 0; step < 4; step++) {
      for (Identity identity : identities("step " + step, 100)) {
        assertThat(books.receipt(identity)).isNull();
        file(books, identity);
        known.add(identity);
      }
      assertThat(known).allMatch(identity -> books.receipt(identity) != null);
      books.write();
      books.learnReceipts();
      assertThat(known).allMatch(identity -> books.receipt(identity) != null);
    }

    assertThat(readsForNewIdentities(books, "after")).isLessThan(10);
  }

  @Test
  void aStoreTooLargeForTheFilterIsAskedAndNotReadThrough() {
    StoredBooks books = restored(STORED / 100);
    IntStream.range(0, 4).forEach(step -> books.learnReceipts());

    assertThat(ranges).isEqualTo(1);
    assertThat(identities("old", STORED)).allMatch(identity -> books.receipt(identity) != null);
    assertThat(readsForNewIdentities(books, "new")).isEqualTo(1_000);
    assertThat(readsForNewIdentities(books, "new")).as("asked a second time").isZero();
  }
}
