package dev.tallygate.enforcer.route;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.protobuf.ByteString;
import dev.tallygate.enforcer.owner.Owner;
import dev.tallygate.enforcer.owner.Owners;
import dev.tallygate.internal.PeerRequest;
import dev.tallygate.internal.PeerResponse;
import dev.tallygate.internal.PeerResult;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.topics.Topics;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Has each call answered by its team's owner, on this node or one hop away. */
public final class Router {
  /** How long a forwarded call waits for this node's policy to be as new as its sender's. */
  private static final int POLICY_WAITS = 50;

  private static final Executor SHORTLY =
      CompletableFuture.delayedExecutor(20, TimeUnit.MILLISECONDS);
  private static final int MAX_FORWARDED_BYTES = 1 << 20;

  private record Asked<Q, R>(Q request, int partition, CompletableFuture<R> answer) {}

  private final int partitions;
  private final Owners owners;
  private final Directory directory;
  private final Peers peers;
  private final Supplier<Policy> policies;
  private final Map<String, Question<?, ?>> questions = new ConcurrentHashMap<>();

  public Router(
      int partitions, Owners owners, Directory directory, Peers peers, Supplier<Policy> policies) {
    this.partitions = partitions;
    this.owners = owners;
    this.directory = directory;
    this.peers = peers;
    this.policies = policies;
  }

  /** Lets other nodes put this question too. */
  public <Q, R> Question<Q, R> serve(Question<Q, R> question) {
    questions.put(question.name(), question);
    return question;
  }

  public <Q, R> CompletableFuture<R> ask(Question<Q, R> question, Q request) {
    Owner owner = owners.of(partitionOf(question, request));
    return owner != null
        ? question.putTo(owner, request)
        : askAll(question, List.of(request)).get(0);
  }

  /** The answers in order. Those from one other node travel together. */
  public <Q, R> List<CompletableFuture<R>> askAll(Question<Q, R> question, List<Q> requests) {
    List<Asked<Q, R>> elsewhere = new ArrayList<>(0);
    List<CompletableFuture<R>> answers = new ArrayList<>(requests.size());
    for (Q request : requests) {
      int partition = partitionOf(question, request);
      Owner owner = owners.of(partition);
      CompletableFuture<R> answer =
          owner == null ? new CompletableFuture<>() : question.putTo(owner, request);
      if (owner == null) {
        elsewhere.add(new Asked<>(request, partition, answer));
      }
      answers.add(answer);
    }
    forward(question, elsewhere, null);
    return answers;
  }

  /**
   * Sends calls on. If that fails and the owner turns out to have changed, they get one more try.
   */
  private <Q, R> void forward(
      Question<Q, R> question, List<Asked<Q, R>> calls, @Nullable String tried) {
    calls.stream()
        .collect(Collectors.groupingBy(call -> directory.address(call.partition())))
        .forEach(
            (address, group) -> {
              if (address.equals(tried)) {
                group.forEach(call -> call.answer().completeExceptionally(noOwner()));
                return;
              }
              CompletableFuture<List<Asked<Q, R>>> missed =
                  address.isEmpty() ? completedFuture(group) : send(question, group, address);
              missed.thenAccept(
                  left -> {
                    if (!left.isEmpty()) {
                      directory
                          .refresh()
                          .thenRun(
                              () -> {
                                if (tried == null) {
                                  forward(question, left, address);
                                } else {
                                  left.forEach(
                                      call -> call.answer().completeExceptionally(noOwner()));
                                }
                              });
                    }
                  });
            });
  }

  /** Completes the calls that the node answers, and gives the others. */
  private <Q, R> CompletableFuture<List<Asked<Q, R>>> send(
      Question<Q, R> question, List<Asked<Q, R>> calls, String address) {
    PeerRequest.Builder request =
        PeerRequest.newBuilder()
            .setQuestion(question.name())
            .setPolicyVersion(policies.get().version());
    for (int bytes = 0;
        request.getRequestsCount() < calls.size() && bytes < MAX_FORWARDED_BYTES; ) {
      ByteString encoded =
          ByteString.copyFrom(
              question.request().encode().apply(calls.get(request.getRequestsCount()).request()));
      request.addRequests(encoded);
      bytes += encoded.size();
    }
    int sent = request.getRequestsCount();
    return peers
        .ask(address, request.build())
        .thenCompose(
            response -> {
              List<Asked<Q, R>> missed = new ArrayList<>(0);
              for (int i = 0; i < sent; i++) {
                PeerResult result = response.getResults(i);
                switch (result.getResultCase()) {
                  case REPLY ->
                      calls
                          .get(i)
                          .answer()
                          .complete(
                              question.reply().decode().apply(result.getReply().toByteArray()));
                  case ERROR ->
                      calls
                          .get(i)
                          .answer()
                          .completeExceptionally(CallErrors.toException(result.getError()));
                  case RESULT_NOT_SET -> missed.add(calls.get(i));
                }
              }
              return sent == calls.size()
                  ? completedFuture(missed)
                  : send(question, calls.subList(sent, calls.size()), address)
                      .thenApply(more -> Stream.concat(missed.stream(), more.stream()).toList());
            })
        .exceptionally(failure -> calls.stream().filter(call -> !call.answer().isDone()).toList());
  }

  /** Answers another node. A call for a team that is not owned here gets an empty result. */
  public CompletableFuture<PeerResponse> answer(PeerRequest request) {
    Question<?, ?> question = questions.get(request.getQuestion());
    if (question == null) {
      throw Refusal.unavailable(
          "question: this node does not know " + Refusal.quote(request.getQuestion()));
    }
    return policyReaches(request.getPolicyVersion(), POLICY_WAITS)
        .thenCompose(
            reached -> {
              List<CompletableFuture<PeerResult>> results =
                  request.getRequestsList().stream().map(each -> answer(question, each)).toList();
              return all(results)
                  .thenApply(list -> PeerResponse.newBuilder().addAllResults(list).build());
            });
  }

  private <Q, R> CompletableFuture<PeerResult> answer(Question<Q, R> question, ByteString encoded) {
    Q request = question.request().decode().apply(encoded.toByteArray());
    Owner owner = owners.of(partitionOf(question, request));
    if (owner == null) {
      return completedFuture(PeerResult.getDefaultInstance());
    }
    return question
        .putTo(owner, request)
        .handle(
            (reply, failure) ->
                failure == null
                    ? PeerResult.newBuilder()
                        .setReply(ByteString.copyFrom(question.reply().encode().apply(reply)))
                        .build()
                    : PeerResult.newBuilder().setError(CallErrors.of(failure)).build());
  }

  private CompletableFuture<Void> policyReaches(long version, int waits) {
    return waits == 0 || policies.get().version() >= version
        ? completedFuture(null)
        : CompletableFuture.supplyAsync(() -> waits - 1, SHORTLY)
            .thenCompose(left -> policyReaches(version, left));
  }

  /** All the results in order, or the failure of one once all have ended. */
  public static <T> CompletableFuture<List<T>> all(List<CompletableFuture<T>> futures) {
    return CompletableFuture.allOf(futures.toArray(CompletableFuture<?>[]::new))
        .thenApply(done -> futures.stream().map(CompletableFuture::join).toList());
  }

  private <Q> int partitionOf(Question<Q, ?> question, Q request) {
    return Topics.partitionOf(question.team().apply(request), partitions);
  }

  private static Refusal noOwner() {
    return Refusal.unavailable(
        "no node answers for the team at the moment; send the call again under the same id");
  }
}
