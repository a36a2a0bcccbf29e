package dev.tallygate.enforcer.owner;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tallygate.ledger.decision.Notice;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.history.AuditRecord;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class NoticesTest {
  @Test
  void aFloodOfDenialsIsRecordedAsACountThatAddsUp() {
    List<AuditRecord> recorded = new ArrayList<>();
    Notices notices = new Notices(recorded::add, trip -> completedFuture(null));
    Function<String, Notice> denial =
        user ->
            new Notice.Audit(
                new AuditRecord(
                    AuditRecord.Kind.DENIED,
                    0,
                    Event.about("acme", user, Map.of()),
                    Map.of(),
                    "rate_limited",
                    "rpm",
                    "",
                    1));

    IntStream.range(0, 5_000).forEach(i -> notices.take(denial.apply("flood")));
    notices.take(denial.apply("quiet"));
    notices.flush();

    assertThat(recorded).hasSize(22);
    assertThat(
            recorded.stream()
                .collect(
                    Collectors.groupingBy(
                        entry -> entry.event().user(), Collectors.summingLong(AuditRecord::count))))
        .isEqualTo(Map.of("flood", 5_000L, "quiet", 1L));
  }
}
