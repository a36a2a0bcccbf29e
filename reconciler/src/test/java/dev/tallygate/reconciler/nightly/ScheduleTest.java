package dev.tallygate.reconciler.nightly;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.time.LocalTime;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScheduleTest {
  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "before the hour,             03-01T02:00, 01-01T00:00, 03-02T01:59, false",
    "at the hour,                 03-01T02:00, 01-01T00:00, 03-02T02:00, true",
    "once a night,                03-02T02:00, 01-01T00:00, 03-02T23:00, false",
    "after missed nights,         03-01T02:00, 01-01T00:00, 03-09T01:00, true",
    "once for all missed nights,  03-09T01:00, 01-01T00:00, 03-09T01:30, false",
    "not straight after a failure,03-01T02:00, 03-02T02:00, 03-02T02:14, false",
    "a while after a failure,     03-01T02:00, 03-02T02:00, 03-02T02:15, true",
    "not when the clock steps back,03-02T02:00, 01-01T00:00, 03-01T12:00, false"
  })
  void isDue(String when, String succeeded, String failed, String now, boolean due) {
    assertThat(new Schedule(LocalTime.of(2, 0)).isDue(at(succeeded), at(failed), at(now)))
        .isEqualTo(due);
  }

  private static Instant at(String time) {
    return Instant.parse("2026-" + time + ":00Z");
  }
}
