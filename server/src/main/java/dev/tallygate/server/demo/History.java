package dev.tallygate.server.demo;

import com.google.protobuf.Timestamp;
import dev.tallygate.v1.UsageEvent;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** A month of usage: one event for each team, model and hour, with one burst to find. */
final class History {
  static final int DAYS = 30;

  private static final String BURSTING_TEAM = "research";
  private static final Duration BURST_AGE = Duration.ofDays(2);
  private static final int BURST_HOURS = 4;
  private static final int BURST_FACTOR = 14;

  private History() {}

  /** Every hour of the days before {@code now}, and of its own day so far. */
  static List<UsageEvent> until(Instant now) {
    Random random = new Random(1);
    Instant today = now.truncatedTo(ChronoUnit.DAYS);
    Instant burst = today.minus(BURST_AGE).plus(Duration.ofHours(12));
    List<UsageEvent> events = new ArrayList<>();
    for (Instant hour = today.minus(Duration.ofDays(DAYS));
        hour.isBefore(now);
        hour = hour.plus(Duration.ofHours(1))) {
      // The last minutes are left empty, so that history does not fill the limits by the minute.
      long minutes = Math.min(60, Duration.between(hour, now).toMinutes() - 2);
      long sinceBurst = Duration.between(burst, hour).toHours();
      for (Customer customer : minutes > 0 ? Customer.ALL : List.<Customer>of()) {
        boolean bursting =
            customer.team().equals(BURSTING_TEAM) && sinceBurst >= 0 && sinceBurst < BURST_HOURS;
        double calls =
            minutes
                * customer.rateAt(hour)
                * (bursting ? BURST_FACTOR : 1)
                / customer.models().size();
        for (String model : customer.models()) {
          events.add(
              UsageEvent.newBuilder()
                  .setSource("demo-history")
                  .setId("hour-" + events.size())
                  .setTeam(customer.team())
                  .setUser(customer.user(random))
                  .setTime(Timestamp.newBuilder().setSeconds(hour.getEpochSecond()))
                  .putAllDimensions(customer.dimensions(model))
                  .putAllQuantities(
                      customer.quantities(
                          Math.round(calls * (0.8 + 0.4 * random.nextDouble())), random))
                  .build());
        }
      }
    }
    return events;
  }
}
