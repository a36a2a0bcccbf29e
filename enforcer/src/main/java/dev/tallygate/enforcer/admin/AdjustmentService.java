package dev.tallygate.enforcer.admin;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.tallygate.ledger.access.Caller;
import dev.tallygate.ledger.event.Fields;
import dev.tallygate.ledger.policy.Adjustment;
import dev.tallygate.ledger.policy.Adjustments;
import dev.tallygate.ledger.policy.document.AdjustmentItems;
import dev.tallygate.ledger.policy.document.PolicyState;
import dev.tallygate.ledger.policy.governance.Overrides;
import dev.tallygate.ledger.syntax.Node;
import dev.tallygate.ledger.window.Period;
import dev.tallygate.schemas.ProtoTimes;
import dev.tallygate.v1.ApproveOverrideRequest;
import dev.tallygate.v1.ListAdjustmentsRequest;
import dev.tallygate.v1.ListAdjustmentsResponse;
import dev.tallygate.v1.RequestOverrideRequest;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;

/** Overrides with their approval, and the list of all that adjusts limits for a while. */
public final class AdjustmentService {
  private final Desk desk;

  public AdjustmentService(Desk desk) {
    this.desk = desk;
  }

  public CompletableFuture<dev.tallygate.v1.Adjustment> request(
      Caller caller, RequestOverrideRequest request) {
    Call call = new Call(request);
    String user = caller.actingUser(call.optional("user"));
    return store(
        caller,
        request.getJustification(),
        "justification",
        state ->
            Overrides.requested(
                state,
                request.getTeam(),
                user,
                call.optional("limit"),
                request.getJustification(),
                desk.now()));
  }

  public CompletableFuture<dev.tallygate.v1.Adjustment> approve(
      Caller caller, ApproveOverrideRequest request) {
    return store(
        caller,
        request.getReason(),
        "reason",
        state -> Overrides.approved(state, request.getId(), desk.now()));
  }

  private CompletableFuture<dev.tallygate.v1.Adjustment> store(
      Caller caller, String reason, String reasonField, Function<PolicyState, Adjustment> make) {
    AtomicReference<Adjustment> made = new AtomicReference<>();
    return desk.log()
        .change(
            caller.name(),
            Fields.optional(reasonField, reason, Fields.MAX_VALUE),
            state -> {
              Adjustment adjustment = make.apply(state);
              made.set(adjustment);
              return AdjustmentItems.storing(state, adjustment, desk.now());
            })
        .thenApply(outcome -> message(requireNonNull(made.get()), desk.now()));
  }

  public CompletableFuture<ListAdjustmentsResponse> list(
      Caller caller, ListAdjustmentsRequest request) {
    Adjustment.Kind kind =
        request.getKind().isEmpty()
            ? null
            : Node.of(request.getKind()).under(List.of("kind")).choice(Adjustment.Kind.class);
    return desk.read(
        state -> {
          long now = desk.now();
          Adjustments all = state.policy().adjustments();
          // A maintenance window and an adjustment may have the same id.
          Function<Adjustment, String> order = it -> it.id() + " " + it.kind();
          Page<Adjustment> page =
              Page.of(
                  (request.getTeam().isEmpty() ? all.all() : all.of(request.getTeam()))
                      .stream()
                          .filter(
                              it ->
                                  (it.every() > 0 || now < it.endAt(now))
                                      && (kind == null || it.kind() == kind)
                                      && (it.pending() || !request.getPending()))
                          .filter(it -> order.apply(it).compareTo(request.getAfter()) > 0)
                          .sorted(Comparator.comparing(order)),
                  request.getPageSize(),
                  order);
          return ListAdjustmentsResponse.newBuilder()
              .setNext(page.next())
              .addAllAdjustments(page.entries().stream().map(it -> message(it, now)).toList())
              .build();
        });
  }

  private static dev.tallygate.v1.Adjustment message(Adjustment it, long now) {
    var message =
        dev.tallygate.v1.Adjustment.newBuilder()
            .setId(it.id())
            .setKind(it.kind().name().toLowerCase(Locale.ROOT))
            .setTeam(requireNonNullElse(it.team(), ""))
            .putAllWhere(it.where())
            .setLimit(requireNonNullElse(it.limit(), ""))
            .setMetric(requireNonNullElse(it.metric(), ""))
            .setFactor(it.factor().toString())
            .setFrom(ProtoTimes.of(it.from()))
            .setRampSeconds(TimeUnit.MILLISECONDS.toSeconds(it.ramp()))
            .setEverySeconds(TimeUnit.MILLISECONDS.toSeconds(it.every()))
            .setReason(it.reason())
            .setPending(it.pending())
            .setActive(it.activeAt(now))
            .setReview(it.review());
    return (it.until() >= Period.NEVER ? message : message.setUntil(ProtoTimes.of(it.until())))
        .build();
  }
}
