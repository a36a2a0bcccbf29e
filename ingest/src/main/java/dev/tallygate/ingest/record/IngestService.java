package dev.tallygate.ingest.record;

import dev.tallygate.ingest.cloudevent.CloudEvent;
import dev.tallygate.ingest.event.SentEvent;
import dev.tallygate.ingest.input.Input;
import dev.tallygate.ingest.input.InputCounts;
import dev.tallygate.ingest.input.InputReader;
import dev.tallygate.ingest.json.Json;
import dev.tallygate.ledger.access.Caller;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.EventDraft;
import dev.tallygate.ledger.event.EventRules;
import dev.tallygate.ledger.event.Fields;
import dev.tallygate.ledger.event.Identity;
import dev.tallygate.ledger.event.Origin;
import dev.tallygate.ledger.event.Provenance;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.topics.Publisher;
import dev.tallygate.v1.RecordRequest;
import dev.tallygate.v1.RecordResponse;
import dev.tallygate.v1.Rejection;
import dev.tallygate.v1.Tally;
import dev.tallygate.v1.VoidRequest;
import dev.tallygate.v1.VoidResponse;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Supplier;

/** Records and voids events for callers of the API. */
public final class IngestService {
  /** Where OpenMeter's clients send events. */
  public static final String OPENMETER_PATH = "/api/v1/events";

  private final Publisher publisher;
  private final Owners owners;
  private final InputReader reader;
  private final Supplier<Policy> policies;
  private final Clock clock;
  private final InputCounts counts;

  public IngestService(
      Publisher publisher,
      Owners owners,
      InputReader reader,
      Supplier<Policy> policies,
      Clock clock,
      MeterRegistry metrics) {
    counts = new InputCounts(metrics, "api");
    this.publisher = publisher;
    this.owners = owners;
    this.reader = reader;
    this.policies = policies;
    this.clock = clock;
  }

  public CompletableFuture<RecordResponse> record(Caller caller, RecordRequest request) {
    return record(
        caller,
        request.getEventsList(),
        (event, policy) -> SentEvent.of(event).draft(),
        request.getWait(),
        request.getImported());
  }

  /** As the RPC, for a body of JSON events or CloudEvents. */
  public CompletableFuture<RecordResponse> recordBody(
      Caller caller, Input body, boolean wait, boolean imported) {
    return record(caller, body.events(), reader::draft, wait, imported);
  }

  /**
   * Takes CloudEvents as OpenMeter does, whose clients expect any well-formed event to be accepted
   * and get no word on single ones. So an event that cannot be counted goes to usage.rejected, and
   * only malformed or forbidden ones are in the response.
   */
  public CompletableFuture<RecordResponse> recordAsOpenMeter(Caller caller, Input body) {
    List<Input> inputs = body.events();
    Policy policy = policies.get();
    long now = clock.millis();
    RecordResponse.Builder response = RecordResponse.newBuilder();
    List<Event> events = new ArrayList<>();
    List<CompletableFuture<?>> writes = new ArrayList<>();
    for (int i = 0; i < inputs.size(); i++) {
      Input input = inputs.get(i);
      boolean mayKeep = false;
      try {
        caller.requireTeam(
            Fields.required(
                "subject", CloudEvent.read(input.payload(), input.headers()).subject()));
        // A replay would not know of the caller's bond to one user.
        mayKeep = caller.user() == null;
        events.add(accept(caller, reader.draft(input, policy), Origin.EVENT, policy, now));
      } catch (Refusal refusal) {
        counts.rejected(refusal);
        if (mayKeep) {
          writes.add(
              publisher.reject(reader.rejected(input, "POST " + OPENMETER_PATH, now, refusal)));
        } else {
          response.addRejected(rejection(i, refusal));
        }
      }
    }
    requireSomeAllowed(response, inputs.size());
    counts.accepted(events.size());
    writes.add(publisher.accept(events, now));
    response.setAccepted(inputs.size() - response.getRejectedCount());
    return CompletableFuture.allOf(writes.toArray(CompletableFuture<?>[]::new))
        .thenApply(stored -> response.build());
  }

  public CompletableFuture<VoidResponse> voidEvent(Caller caller, VoidRequest request) {
    Identity identity =
        EventRules.identity(request.getTeam(), request.getSource(), request.getId());
    caller.requireTeam(identity.team());
    return owners
        .reverse()
        .apply(
            identity,
            Fields.optional("reason", request.getReason(), Fields.MAX_VALUE),
            caller.name())
        .thenApply(duplicate -> VoidResponse.newBuilder().setDuplicate(duplicate).build());
  }

  private <T> CompletableFuture<RecordResponse> record(
      Caller caller,
      List<T> sent,
      BiFunction<T, Policy, EventDraft> read,
      boolean wait,
      boolean imported) {
    if (sent.size() > Input.MAX_BATCH) {
      throw Json.tooMany(Input.MAX_BATCH);
    }
    if (imported && !caller.isOperator()) {
      throw Refusal.forbidden("imported: only an operator's key may mark events as history");
    }
    Policy policy = policies.get();
    long now = clock.millis();
    RecordResponse.Builder response = RecordResponse.newBuilder();
    List<Event> events = new ArrayList<>(sent.size());
    for (int i = 0; i < sent.size(); i++) {
      try {
        events.add(
            accept(
                caller,
                read.apply(sent.get(i), policy),
                imported ? Origin.IMPORT : Origin.EVENT,
                policy,
                now));
      } catch (Refusal refusal) {
        counts.rejected(refusal);
        response.addRejected(rejection(i, refusal));
      }
    }
    requireSomeAllowed(response, sent.size());
    counts.accepted(events.size());
    response.setAccepted(events.size());
    if (!wait) {
      return publisher.accept(events, now).thenApply(stored -> response.build());
    }
    return owners
        .count()
        .apply(events)
        .thenApply(
            outcomes -> response.setTally(tally(outcomes, response.getRejectedList())).build());
  }

  private static Event accept(
      Caller caller, EventDraft sent, Origin origin, Policy policy, long now) {
    caller.requireTeam(Fields.required("team", sent.team()));
    EventDraft draft =
        caller.user() == null
            ? sent
            : new EventDraft(
                sent.team(),
                sent.source(),
                sent.id(),
                caller.actingUser(sent.user()),
                sent.time(),
                sent.quantities(),
                sent.llm(),
                sent.dimensions(),
                sent.metadata(),
                sent.readings());
    return EventRules.accept(draft, Provenance.of(origin), policy, now);
  }

  /** A call that touches nothing but other teams fails as it would on any other route. */
  private static void requireSomeAllowed(RecordResponse.Builder response, int sent) {
    if (sent > 0
        && response.getRejectedCount() == sent
        && response.getRejectedList().stream()
            .allMatch(each -> each.getCode().equals("forbidden"))) {
      throw Refusal.forbidden(response.getRejected(0).getMessage());
    }
  }

  private static Rejection rejection(int index, Refusal refusal) {
    return Rejection.newBuilder()
        .setIndex(index)
        .setCode(refusal.code())
        .setMessage(refusal.getMessage())
        .build();
  }

  private static Tally tally(List<Tally.Outcome> ofAccepted, List<Rejection> rejections) {
    List<Tally.Outcome> outcomes = new ArrayList<>(ofAccepted);
    rejections.forEach(rejection -> outcomes.add(rejection.getIndex(), Tally.Outcome.REJECTED));
    return Tally.newBuilder()
        .addAllOutcomes(outcomes)
        .setCounted(Collections.frequency(outcomes, Tally.Outcome.COUNTED))
        .setDuplicate(Collections.frequency(outcomes, Tally.Outcome.DUPLICATE))
        .setConflicting(Collections.frequency(outcomes, Tally.Outcome.CONFLICTING))
        .build();
  }
}
