package dev.tallygate.enforcer.quota;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.protobuf.Message;
import com.google.protobuf.Parser;
import dev.tallygate.enforcer.owner.Owner;
import dev.tallygate.enforcer.route.CallErrors;
import dev.tallygate.enforcer.route.Codec;
import dev.tallygate.enforcer.route.Question;
import dev.tallygate.enforcer.route.Router;
import dev.tallygate.internal.JointRequest;
import dev.tallygate.internal.JointResponse;
import dev.tallygate.ledger.access.Caller;
import dev.tallygate.ledger.access.Priority;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.v1.CallResult;
import dev.tallygate.v1.ConsumeBatchRequest;
import dev.tallygate.v1.ConsumeBatchResponse;
import dev.tallygate.v1.Decision;
import dev.tallygate.v1.ExtendRequest;
import dev.tallygate.v1.GetLimitsRequest;
import dev.tallygate.v1.GetLimitsResponse;
import dev.tallygate.v1.QuotaRequest;
import dev.tallygate.v1.ReleaseRequest;
import dev.tallygate.v1.SettleRequest;
import java.time.Clock;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Semaphore;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The quota API as any node serves it: checks what the caller may ask, and finds the team's owner.
 */
public final class QuotaService {
  private static final int MAX_BATCH = 1_000;
  private static final int MAX_JOINT_BYTES = 128 * 1024;

  /**
   * A batch is small on the wire and dear to route, so one too many is refused before that. It is
   * twice what a team may have waiting, so that no single team fills it.
   */
  private static final int MAX_BATCHED_CALLS = 16_384;

  private final Semaphore roomForBatches = new Semaphore(MAX_BATCHED_CALLS);
  private final Router router;
  private final DecisionMetrics metrics;
  private final Question<QuotaRequest, Decision> consume;
  private final Question<QuotaRequest, Decision> check;
  private final Question<QuotaRequest, Decision> reserve;
  private final Question<ExtendRequest, Decision> extend;
  private final Question<SettleRequest, Decision> settle;
  private final Question<ReleaseRequest, Decision> release;
  private final Question<GetLimitsRequest, GetLimitsResponse> limits;
  private final Question<JointRequest, JointResponse> joint;

  public QuotaService(
      Router router, Supplier<Policy> policies, Clock clock, DecisionMetrics metrics) {
    this.router = router;
    this.metrics = metrics;
    Answers answers = new Answers(policies, clock);
    consume =
        serve(
            "consume",
            QuotaRequest.parser(),
            Decision.parser(),
            QuotaRequest::getTeam,
            counted(answers::consume));
    check =
        serve(
            "check",
            QuotaRequest.parser(),
            Decision.parser(),
            QuotaRequest::getTeam,
            answers::check);
    reserve =
        serve(
            "reserve",
            QuotaRequest.parser(),
            Decision.parser(),
            QuotaRequest::getTeam,
            counted(answers::reserve));
    extend =
        serve(
            "extend",
            ExtendRequest.parser(),
            Decision.parser(),
            ExtendRequest::getTeam,
            answers::extend);
    settle =
        serve(
            "settle",
            SettleRequest.parser(),
            Decision.parser(),
            SettleRequest::getTeam,
            answers::settle);
    release =
        serve(
            "release",
            ReleaseRequest.parser(),
            Decision.parser(),
            ReleaseRequest::getTeam,
            answers::release);
    limits =
        serve(
            "limits",
            GetLimitsRequest.parser(),
            GetLimitsResponse.parser(),
            GetLimitsRequest::getTeam,
            answers::limits);
    joint =
        serve(
            "joint",
            JointRequest.parser(),
            JointResponse.parser(),
            JointRequest::getTeam,
            answers::consumeJointly);
  }

  private <Q extends Message, R extends Message> Question<Q, R> serve(
      String name,
      Parser<Q> request,
      Parser<R> reply,
      Function<Q, String> team,
      BiFunction<Q, Owner, CompletableFuture<R>> answer) {
    return router.serve(new Question<>(name, Codec.of(request), Codec.of(reply), team, answer));
  }

  private BiFunction<QuotaRequest, Owner, CompletableFuture<Decision>> counted(
      BiFunction<QuotaRequest, Owner, CompletableFuture<Decision>> answer) {
    return (request, owner) ->
        answer
            .apply(request, owner)
            .thenApply(decision -> metrics.record(request.getTeam(), decision));
  }

  public CompletableFuture<Decision> consume(Caller caller, QuotaRequest request) {
    return ask(consume, caller, request);
  }

  public CompletableFuture<Decision> check(Caller caller, QuotaRequest request) {
    return ask(check, caller, request);
  }

  public CompletableFuture<Decision> reserve(Caller caller, QuotaRequest request) {
    return ask(reserve, caller, request);
  }

  public CompletableFuture<Decision> extend(Caller caller, ExtendRequest request) {
    caller.requireTeam(request.getTeam());
    return router.ask(extend, request);
  }

  public CompletableFuture<Decision> settle(Caller caller, SettleRequest request) {
    caller.requireTeam(request.getTeam());
    return router.ask(settle, request);
  }

  public CompletableFuture<Decision> release(Caller caller, ReleaseRequest request) {
    caller.requireTeam(request.getTeam());
    return router.ask(release, request);
  }

  public CompletableFuture<GetLimitsResponse> getLimits(Caller caller, GetLimitsRequest request) {
    caller.requireTeam(request.getTeam());
    return router.ask(
        limits,
        request.toBuilder()
            .setUser(requireNonNullElse(caller.actingUser(request.getUser()), ""))
            .build());
  }

  /**
   * One call that the caller may not make refuses the whole batch; any other fault only its own
   * call.
   */
  public CompletableFuture<ConsumeBatchResponse> consumeBatch(
      Caller caller, ConsumeBatchRequest request) {
    if (request.getCallsCount() > MAX_BATCH) {
      throw new Refusal(
          Refusal.Kind.TOO_LARGE,
          "too_large",
          "calls: has " + request.getCallsCount() + " calls; the most is " + MAX_BATCH);
    }
    List<QuotaRequest> calls =
        request.getCallsList().stream().map(call -> permitted(caller, call)).toList();
    Executor executor =
        calls.stream().anyMatch(QuotaRequest::getExact) ? ForkJoinPool.commonPool() : Runnable::run;
    if (!roomForBatches.tryAcquire(calls.size())) {
      throw Refusal.unavailable(
          "this node has too many batches in progress; send the calls again under the same ids");
    }
    return CompletableFuture.supplyAsync(() -> router.askAll(consume, calls), executor)
        .thenCompose(
            answers ->
                Router.all(
                    answers.stream().map(answer -> answer.handle(QuotaService::result)).toList()))
        .whenComplete((results, failure) -> roomForBatches.release(calls.size()))
        .thenApply(results -> ConsumeBatchResponse.newBuilder().addAllResults(results).build());
  }

  /**
   * Decides calls of one team together.
   *
   * @param asks all are charged or none; one that names only zeros asks whether those metrics are
   *     used up
   * @param happened counted whatever the limits say; a negative amount is a refund
   * @return a decision for each ask, and then for each thing that happened
   */
  public CompletableFuture<List<Decision>> consumeAll(
      Caller caller, List<QuotaRequest> asks, List<QuotaRequest> happened) {
    JointRequest.Builder request = JointRequest.newBuilder();
    asks.forEach(ask -> request.addAsks(permitted(caller, ask)));
    happened.forEach(each -> request.addHappened(permitted(caller, each)));
    List<String> teams =
        Stream.concat(request.getAsksList().stream(), request.getHappenedList().stream())
            .map(QuotaRequest::getTeam)
            .distinct()
            .toList();
    if (teams.size() != 1) {
      throw Refusal.invalid(
          "invalid_field",
          "team: calls that are decided together need one team, and these name " + teams.size());
    }
    JointRequest built = request.setTeam(teams.get(0)).build();
    if (built.getSerializedSize() > MAX_JOINT_BYTES) {
      throw new Refusal(
          Refusal.Kind.TOO_LARGE,
          "too_large",
          "calls that are decided together may take " + MAX_JOINT_BYTES + " bytes");
    }
    return router
        .ask(joint, built)
        .thenApply(
            response -> {
              response
                  .getDecisionsList()
                  .subList(0, asks.size())
                  .forEach(decision -> metrics.record(built.getTeam(), decision));
              return response.getDecisionsList();
            });
  }

  private CompletableFuture<Decision> ask(
      Question<QuotaRequest, Decision> question, Caller caller, QuotaRequest request) {
    QuotaRequest permitted = permitted(caller, request);
    // A tokenizer is too slow for an event loop.
    return permitted.getExact()
        ? CompletableFuture.supplyAsync(() -> router.ask(question, permitted))
            .thenCompose(answer -> answer)
        : router.ask(question, permitted);
  }

  /**
   * The request with the caller's own team and user filled in, unless it asks beyond the caller's
   * rights.
   */
  private static QuotaRequest permitted(Caller caller, QuotaRequest request) {
    String team =
        request.getTeam().isEmpty() ? requireNonNullElse(caller.team(), "") : request.getTeam();
    caller.requireTeam(team);
    String user = requireNonNullElse(caller.actingUser(request.getUser()), "");
    String priority = request.getPriority();
    if (Priority.parse(priority).compareTo(caller.highestPriority()) > 0) {
      if (!priority.isEmpty()) {
        throw Refusal.forbidden(
            "priority: this key may claim at most "
                + caller.highestPriority().name().toLowerCase(Locale.ROOT));
      }
      priority = caller.highestPriority().name();
    }
    boolean same =
        team.equals(request.getTeam())
            && user.equals(request.getUser())
            && priority.equals(request.getPriority());
    return same
        ? request
        : request.toBuilder().setTeam(team).setUser(user).setPriority(priority).build();
  }

  private static CallResult result(@Nullable Decision decision, @Nullable Throwable failure) {
    CallResult.Builder result = CallResult.newBuilder();
    return (failure == null
            ? result.setDecision(requireNonNull(decision))
            : result.setError(CallErrors.of(failure)))
        .build();
  }
}
