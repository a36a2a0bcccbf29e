package dev.tallygate.server.demo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.tallygate.ledger.policy.document.Policies;
import dev.tallygate.v1.UsageEvent;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HistoryTest {
  @ParameterizedTest
  @ValueSource(strings = {"2026-03-01T00:00:30Z", "2026-03-31T23:59:59Z", "2027-01-01T12:03:00Z"})
  void historyCoversAMonthAndStaysOutOfTheLastMinutes(Instant now) throws IOException {
    List<UsageEvent> events = History.until(now);

    assertThat(events).extracting(UsageEvent::getId).doesNotHaveDuplicates();
    assertThat(
            events.stream().map(event -> event.getTime().getSeconds() / 86_400).distinct().count())
        .isBetween(30L, 31L);
    assertThat(events).allMatch(event -> event.getTime().getSeconds() < now.getEpochSecond() - 120);
    assertThatCode(() -> Policies.parse(Demo.policy(now), now.toEpochMilli()))
        .doesNotThrowAnyException();
  }
}
