package dev.tallygate.reconciler.alert;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.tallygate.ledger.history.Alert;
import dev.tallygate.ledger.policy.AlertDestinations;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.reconciler.database.Database;
import dev.tallygate.reconciler.database.Sql;
import dev.tallygate.reconciler.feed.Chore;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Works off the queue of deliveries. A row stays locked while it is being sent, so nodes share the
 * queue and a killed node's delivery is free again at once. Each destination is served by one
 * thread at a time and gives it up after a failure, so a dead one does not starve the others.
 */
public final class Courier implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Courier.class);
  private static final int THREADS = 4;
  private static final int MOST_IN_A_TURN = 100;
  private static final long LOOK_MILLIS = 500;

  private record Delivery(Alert alert, Instant queued, int attempts) {}

  private final Database database;
  private final Supplier<Policy> policies;
  private final Clock clock;
  private final MeterRegistry metrics;
  private final Webhooks webhooks;
  private final Mail mail;
  private final Set<String> busy = ConcurrentHashMap.newKeySet();
  private final ScheduledExecutorService threads =
      Executors.newScheduledThreadPool(THREADS, task -> Chore.daemon("alert-courier", task));

  private Courier(
      Database database,
      Supplier<Policy> policies,
      Map<String, String> environment,
      Clock clock,
      MeterRegistry metrics) {
    this.database = database;
    this.policies = policies;
    this.clock = clock;
    this.metrics = metrics;
    Environment secrets = new Environment(environment);
    webhooks = new Webhooks(secrets, clock);
    mail = new Mail(secrets);
  }

  /** The environment holds the secrets that policy gives by name. */
  public static Courier start(
      Database database,
      Supplier<Policy> policies,
      Map<String, String> environment,
      Clock clock,
      MeterRegistry metrics) {
    Courier courier = new Courier(database, policies, environment, clock, metrics);
    var unused =
        courier.threads.scheduleWithFixedDelay(
            () -> courier.guarded(courier::look), 0, LOOK_MILLIS, TimeUnit.MILLISECONDS);
    return courier;
  }

  private void look() {
    List<String> due =
        database.session(
            connection ->
                Sql.query(
                    connection,
                    "select distinct destination from alert_deliveries where status = 'pending' and due_at <= ?",
                    row -> row.getString(1),
                    clock.instant()));
    for (String destination : due) {
      if (busy.add(destination)) {
        threads.execute(() -> guarded(() -> serve(destination)));
      }
    }
  }

  private void guarded(Runnable work) {
    try {
      work.run();
    } catch (Refusal | RejectedExecutionException e) {
      LOG.debug("Deliveries wait: {}", e.getMessage());
    } catch (RuntimeException e) {
      LOG.warn("Deliveries are held up: {}", e.toString());
    }
  }

  private void serve(String destination) {
    try {
      int sent = 0;
      while (sent < MOST_IN_A_TURN
          && database.transaction(connection -> deliverOne(connection, destination))) {
        sent++;
      }
    } finally {
      busy.remove(destination);
    }
  }

  /** Whether there was a delivery to make, and the destination may be given the next. */
  private boolean deliverOne(Connection connection, String name) throws SQLException {
    List<Delivery> due =
        Sql.query(
            connection,
            """
        select alerts.*, queued_at, attempts from alert_deliveries join alerts on id = alert_id
        where destination = ? and status = 'pending' and due_at <= ?
        order by due_at limit 1 for update of alert_deliveries skip locked""",
            row ->
                new Delivery(
                    AlertStore.read(row),
                    row.getTimestamp("queued_at").toInstant(),
                    row.getInt("attempts")),
            name,
            clock.instant());
    if (due.isEmpty()) {
      return false;
    }
    Delivery delivery = due.get(0);
    AlertDestinations destinations = policies.get().settings().alerts();
    AlertDestinations.Destination destination = destinations.byName().get(name);
    if (destination == null || !destination.wants(delivery.alert())) {
      record(
          connection,
          delivery,
          name,
          "failed",
          "the policy no longer sends it there",
          clock.instant());
      return true;
    }
    try {
      String remark = send(delivery.alert(), destination.target(), destinations);
      record(connection, delivery, name, "delivered", remark, clock.instant());
      return true;
    } catch (IOException | RuntimeException e) {
      Optional<Instant> next = Retries.next(delivery.queued(), clock.instant());
      String cause = AlertLog.oneLine(requireNonNullElse(e.getMessage(), e.toString()));
      record(
          connection,
          delivery,
          name,
          next.isPresent() ? "pending" : "failed",
          cause,
          next.orElse(clock.instant()));
      return false;
    }
  }

  private String send(Alert alert, AlertDestinations.Target target, AlertDestinations destinations)
      throws IOException {
    if (target instanceof AlertDestinations.Webhook webhook) {
      webhooks.send(alert, webhook);
      return "";
    }
    return mail.send(
        alert, (AlertDestinations.Mailbox) target, requireNonNull(destinations.smtp()));
  }

  private void record(
      Connection connection,
      Delivery delivery,
      String name,
      String status,
      String error,
      Instant due)
      throws SQLException {
    Sql.update(
        connection,
        """
        update alert_deliveries set status = ?, attempts = attempts + 1, error = left(?, 500), due_at = ?
        where alert_id = ? and destination = ?""",
        status,
        error,
        due,
        delivery.alert().id(),
        name);
    metrics
        .counter(
            "tallygate.alerts.delivered", "outcome", status.equals("pending") ? "retried" : status)
        .increment();
    if (!error.isEmpty() && (delivery.attempts() == 0 || !status.equals("pending"))) {
      LOG.warn(
          "Alert {} to {} is {}: {}", delivery.alert().id(), Refusal.quote(name), status, error);
    }
  }

  @Override
  public void close() {
    threads.shutdownNow();
  }
}
