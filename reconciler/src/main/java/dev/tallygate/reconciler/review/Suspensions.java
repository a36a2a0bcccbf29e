package dev.tallygate.reconciler.review;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.tallygate.ledger.access.Caller;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.Fields;
import dev.tallygate.ledger.policy.Adjustment;
import dev.tallygate.ledger.policy.Adjustments;
import dev.tallygate.ledger.policy.document.AdjustmentItems;
import dev.tallygate.ledger.policy.document.Edit;
import dev.tallygate.ledger.policy.document.PolicyState;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.window.Period;
import dev.tallygate.reconciler.database.Columns;
import dev.tallygate.reconciler.database.Page;
import dev.tallygate.topics.policy.PolicyLog;
import dev.tallygate.v1.LiftSuspensionRequest;
import dev.tallygate.v1.ListSuspensionsRequest;
import dev.tallygate.v1.ListSuspensionsResponse;
import dev.tallygate.v1.Suspension;
import java.time.Clock;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/**
 * The suspensions and penalties in the policy. It needs no Postgres, so they can be lifted at any
 * time.
 */
public final class Suspensions {
  private final PolicyLog log;
  private final Clock clock;

  public Suspensions(PolicyLog log, Clock clock) {
    this.log = log;
    this.clock = clock;
  }

  public CompletableFuture<ListSuspensionsResponse> list(
      Caller caller, ListSuspensionsRequest request) {
    Adjustments all = log.current().adjustments();
    List<Adjustment> found =
        inForce(request.getTeam().isEmpty() ? all.all() : all.of(request.getTeam()))
            .filter(
                adjustment ->
                    caller.user() == null
                        || adjustment.where().isEmpty()
                        || caller.user().equals(adjustment.where().get(Event.USER)))
            .sorted(
                Comparator.comparingLong(Adjustment::from).reversed().thenComparing(Adjustment::id))
            .toList();
    return completedFuture(
        ListSuspensionsResponse.newBuilder()
            .setTotal(found.size())
            .addAllSuspensions(
                found.stream().limit(Page.LONGEST_LIST).map(Suspensions::message).toList())
            .build());
  }

  public CompletableFuture<Suspension> lift(Caller caller, LiftSuspensionRequest request) {
    String id = Fields.required("id", request.getId());
    return log.change(
            caller.name(),
            request.getReason(),
            state -> new Edit().delete(AdjustmentItems.key(find(state, id).id())))
        .thenApply(outcome -> message(find(outcome.change().before(), id)));
  }

  /** Lifts those of the call's own team that apply to it. */
  CompletableFuture<PolicyLog.Outcome> liftFor(Event call, Caller caller, String reason) {
    return log.change(
        caller.name(),
        reason,
        state -> {
          Edit edit = new Edit();
          inForce(state.policy().adjustments().of(call.team()))
              .filter(adjustment -> adjustment.team() != null && call.matches(adjustment.where()))
              .forEach(adjustment -> edit.delete(AdjustmentItems.key(adjustment.id())));
          return edit;
        });
  }

  private Stream<Adjustment> inForce(List<Adjustment> adjustments) {
    long now = clock.millis();
    return adjustments.stream()
        .filter(adjustment -> restrains(adjustment) && adjustment.activeAt(now));
  }

  private static boolean restrains(Adjustment adjustment) {
    return adjustment.kind() == Adjustment.Kind.SUSPENSION
        || adjustment.kind() == Adjustment.Kind.PENALTY;
  }

  private static Adjustment find(PolicyState state, String id) {
    Adjustment adjustment = state.adjustments().get(AdjustmentItems.key(id));
    if (adjustment == null || !restrains(adjustment)) {
      throw Refusal.notFound(
          "id: there is no suspension or penalty "
              + Refusal.quote(id)
              + "; it may have ended or been lifted");
    }
    return adjustment;
  }

  private static Suspension message(Adjustment adjustment) {
    Suspension.Builder message =
        Suspension.newBuilder()
            .setId(adjustment.id())
            .setKind(adjustment.kind().name().toLowerCase(Locale.ROOT))
            .setTeam(requireNonNullElse(adjustment.team(), ""))
            .putAllSubject(adjustment.where())
            .setMetric(requireNonNullElse(adjustment.metric(), ""))
            .setFactor(adjustment.factor().toString())
            .setFrom(Columns.timestamp(Instant.ofEpochMilli(adjustment.from())))
            .setReason(adjustment.reason())
            .setReview(adjustment.review());
    if (adjustment.until() < Period.NEVER) {
      message.setUntil(Columns.timestamp(Instant.ofEpochMilli(adjustment.until())));
    }
    return message.build();
  }
}
