package dev.tallygate.server.node;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tallygate.enforcer.Bookkeeper;
import dev.tallygate.ingest.input.Input;
import dev.tallygate.ingest.input.InputReader;
import dev.tallygate.ingest.intake.Intake;
import dev.tallygate.ingest.record.IngestService;
import dev.tallygate.ingest.record.Owners;
import dev.tallygate.ingest.registry.SchemaRegistry;
import dev.tallygate.ingest.rejected.RejectedLog;
import dev.tallygate.ingest.rejected.RejectedService;
import dev.tallygate.ledger.access.Caller;
import dev.tallygate.ledger.access.Role;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.server.gateway.Api;
import dev.tallygate.server.gateway.HttpCall;
import dev.tallygate.server.gateway.HttpReply;
import dev.tallygate.server.local.Resources;
import dev.tallygate.topics.Publisher;
import dev.tallygate.v1.IngestGrpc;
import dev.tallygate.v1.RecordRequest;
import dev.tallygate.v1.RecordResponse;
import dev.tallygate.v1.Rejection;
import dev.tallygate.v1.Tally;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Takes events from Kafka, HTTP and gRPC, and serves their corrections. */
final class IngestPart {
  /** After this, the partition waits for the registry while the others go on. */
  private static final Duration INTAKE_PATIENCE = Duration.ofMillis(50);

  private static final Duration REPLAY_PATIENCE = Duration.ofSeconds(10);

  /** Larger requests are read off the event loops, which also answer quota calls. */
  private static final int SMALL_BYTES = 16 * 1024;

  private final IngestService service;
  private final Workers readers;

  private IngestPart(IngestService service, Workers readers) {
    this.service = service;
    this.readers = readers;
  }

  static void install(
      Wiring node, SchemaRegistry registry, Supplier<Policy> policies, Bookkeeper bookkeeper) {
    if (!node.has(NodeRole.INGEST)) {
      return;
    }
    Resources resources = node.resources();
    resources.add(
        Intake.start(
            node.kafka(),
            resources.add(new Publisher(node.kafka(), registry.formats())),
            new InputReader(registry.writerSchemas(INTAKE_PATIENCE)),
            policies,
            node.clock(),
            node.metrics()));

    Publisher publisher = resources.add(new Publisher(node.kafka(), registry.formats()));
    Owners owners =
        new Owners(
            events ->
                bookkeeper
                    .count(events)
                    .thenApply(outcomes -> outcomes.stream().map(IngestPart::tallied).toList()),
            bookkeeper::voidEvent);
    InputReader withoutAvro =
        new InputReader(
            id -> {
              throw Refusal.invalid(
                  "invalid_json", "body: is not JSON; Avro is taken on Kafka only");
            });
    new IngestPart(
            new IngestService(
                publisher, owners, withoutAvro, policies, node.clock(), node.metrics()),
            resources.add(new Workers("ingest", Runtime.getRuntime().availableProcessors())))
        .serve(node.api());

    RejectedService rejected =
        new RejectedService(
            new RejectedLog(node.kafka(), registry.formats().rejected()),
            publisher,
            owners,
            new InputReader(registry.writerSchemas(REPLAY_PATIENCE)),
            policies,
            node.clock());
    Workers scans = resources.add(new Workers("rejected", 2));
    node.api()
        .rpc(
            IngestGrpc.getListRejectedMethod(),
            (caller, request) -> scans.run(() -> rejected.list(request)))
        .rpc(
            IngestGrpc.getReplayRejectedMethod(),
            (caller, request) -> scans.run(() -> rejected.replay(request)))
        .rpc(
            IngestGrpc.getDiscardRejectedMethod(),
            (caller, request) -> scans.run(() -> rejected.discard(request)));
  }

  private static Tally.Outcome tallied(Bookkeeper.Outcome outcome) {
    return switch (outcome) {
      case COUNTED -> Tally.Outcome.COUNTED;
      case DUPLICATE -> Tally.Outcome.DUPLICATE;
      case CONFLICT -> Tally.Outcome.CONFLICTING;
    };
  }

  private void serve(Api api) {
    Set<Role> senders = Set.of(Role.PRODUCER, Role.ENFORCER_CLIENT);
    api.rpcAcrossTeams(
            IngestGrpc.getRecordMethod(),
            (caller, request) ->
                read(request.getSerializedSize(), () -> service.record(caller, request)))
        .rpc(IngestGrpc.getVoidMethod(), service::voidEvent)
        .http("POST", "/v1/events", senders, this::record)
        .http("POST", IngestService.OPENMETER_PATH, senders, this::recordAsOpenMeter);
  }

  private CompletableFuture<HttpReply> record(Caller caller, HttpCall call) {
    RecordRequest flags = call.parameters(RecordRequest.newBuilder()).build();
    return read(
            call.body().length,
            () ->
                service.recordBody(
                    caller,
                    Input.ofHttp(call.body(), call.headers()),
                    flags.getWait(),
                    flags.getImported()))
        .thenApply(IngestPart::reply);
  }

  /** A 400 carries the first cause as any error does, beside the whole list. */
  private static HttpReply reply(RecordResponse response) {
    if (response.getAccepted() > 0 || response.getRejectedCount() == 0) {
      return HttpReply.json(202, response);
    }
    Rejection first = response.getRejected(0);
    ObjectNode error =
        JsonNodeFactory.instance
            .objectNode()
            .put("code", first.getCode())
            .put("message", first.getMessage())
            .put("accepted", 0);
    response
        .getRejectedList()
        .forEach(
            each ->
                error
                    .withArray("rejected")
                    .addObject()
                    .put("index", each.getIndex())
                    .put("code", each.getCode())
                    .put("message", each.getMessage()));
    return HttpReply.json(400, error);
  }

  private CompletableFuture<HttpReply> recordAsOpenMeter(Caller caller, HttpCall call) {
    return read(
            call.body().length,
            () -> service.recordAsOpenMeter(caller, Input.ofHttp(call.body(), call.headers())))
        .thenApply(
            response -> {
              if (response.getRejectedCount() == 0) {
                return HttpReply.empty(204);
              }
              Rejection first = response.getRejected(0);
              String detail =
                  "event "
                      + first.getIndex()
                      + ": "
                      + first.getMessage()
                      + " ("
                      + response.getRejectedCount()
                      + " refused, "
                      + response.getAccepted()
                      + " kept)";
              return HttpReply.text(
                  400,
                  "application/problem+json",
                  JsonNodeFactory.instance
                      .objectNode()
                      .put("type", "about:blank")
                      .put("title", "Bad Request")
                      .put("status", 400)
                      .put("detail", detail)
                      .put("code", first.getCode())
                      .put("message", detail)
                      .toString());
            });
  }

  private <T> CompletableFuture<T> read(int bytes, Supplier<CompletableFuture<T>> work) {
    return bytes <= SMALL_BYTES ? work.get() : readers.run(work).thenCompose(stored -> stored);
  }
}
