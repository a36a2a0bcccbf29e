package dev.tallygate.client;

import static java.util.Objects.requireNonNull;

import dev.tallygate.v1.Decision;
import dev.tallygate.v1.EstimateResponse;
import dev.tallygate.v1.GetLimitsRequest;
import dev.tallygate.v1.GetLimitsResponse;
import dev.tallygate.v1.QuotaGrpc;
import dev.tallygate.v1.QuotaRequest;
import io.grpc.ChannelCredentials;
import io.grpc.ManagedChannelBuilder;
import io.grpc.TlsChannelCredentials;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * A client of a Tallygate cluster. Make one and share it between threads.
 *
 * <p>A call is sent again under the same id, to the next node, until it is answered or its deadline
 * passes. A request that the server turns down fails with a {@link TallygateException}. Futures
 * complete on the client's threads, so work that blocks belongs on an executor of the caller's.
 */
public final class Tallygate implements AutoCloseable {
  /** The code of a decision that no node made. */
  public static final String UNAVAILABLE = "unavailable";

  private final String idPrefix = UUID.randomUUID() + "-";
  private final AtomicLong idCount = new AtomicLong();
  private final long deadline;
  private final Nodes nodes;
  private final Retries retries;
  private final Backlog openCalls;
  private final Backlog openEvents;
  private final Calls calls;
  private final Recorder recorder;

  private Tallygate(Builder settings) {
    deadline = settings.deadline.toNanos();
    nodes = new Nodes(settings.nodes, settings.key, settings.tls, settings.tuning);
    retries = new Retries(Timer.SYSTEM, nodes.size());
    openCalls = new Backlog("calls", settings.bufferBytes);
    openEvents = new Backlog("events", settings.bufferBytes);
    calls = new Calls(nodes, retries, openCalls, deadline, settings.failureMode);
    recorder = new Recorder(nodes, retries, this::newId, openEvents);
  }

  /**
   * Starts on a client.
   *
   * @param nodes each as {@code host:port}, or {@code https://host:port} for TLS
   */
  public static Builder builder(List<String> nodes, String key, FailureMode failureMode) {
    return builder(nodes, () -> key, failureMode);
  }

  /** For a key or token that changes. It is asked for at every attempt, and must not block. */
  public static Builder builder(List<String> nodes, Supplier<String> key, FailureMode failureMode) {
    return new Builder(nodes, key, failureMode);
  }

  /** Checks and charges in one step. Concurrent calls are batched when that is faster. */
  public Decision consume(Usage usage) {
    return TallygateException.await(consumeAsync(usage));
  }

  public CompletableFuture<Decision> consumeAsync(Usage usage) {
    return calls.consume(
        usage.request(this::newId), unbilled -> recorder.record(Usage.event(unbilled).build()));
  }

  /** The answer that {@link #consume} would give, charging nothing. */
  public Decision check(Usage usage) {
    return TallygateException.await(checkAsync(usage));
  }

  public CompletableFuture<Decision> checkAsync(Usage usage) {
    return calls.decide(QuotaGrpc.getCheckMethod(), usage.request(() -> ""));
  }

  /** Holds the amounts. Close the result whether it was allowed or not. */
  public Reservation reserve(Usage usage) {
    CompletableFuture<Reservation> reserving = reserveAsync(usage);
    try {
      return TallygateException.await(reserving);
    } catch (TallygateException e) {
      // After an interrupt the hold may yet be granted, with nobody to close it.
      reserving.thenAccept(Reservation::closeAsync);
      throw e;
    }
  }

  public CompletableFuture<Reservation> reserveAsync(Usage usage) {
    QuotaRequest request = usage.request(this::newId);
    CompletableFuture<Reservation> result = new CompletableFuture<>();
    calls
        .decide(QuotaGrpc.getReserveMethod(), request)
        .whenComplete(
            (decision, failure) -> {
              if (failure != null) {
                result.completeExceptionally(TallygateException.of(failure));
                return;
              }
              Reservation reservation = new Reservation(calls, recorder, request, decision);
              if (!result.complete(reservation)) {
                reservation.closeAsync();
              }
            });
    return result;
  }

  /** The quantities and cost that the usage would have. */
  public EstimateResponse estimate(Usage usage) {
    return TallygateException.await(estimateAsync(usage));
  }

  public CompletableFuture<EstimateResponse> estimateAsync(Usage usage) {
    return calls.ask(QuotaGrpc.getEstimateMethod(), usage.estimate());
  }

  /** The live state of the limits of the usage's team, user and dimensions. */
  public GetLimitsResponse limits(Usage whose) {
    return TallygateException.await(limitsAsync(whose));
  }

  public CompletableFuture<GetLimitsResponse> limitsAsync(Usage whose) {
    QuotaRequest call = whose.request(() -> "");
    return calls.ask(
        QuotaGrpc.getGetLimitsMethod(),
        GetLimitsRequest.newBuilder()
            .setTeam(call.getTeam())
            .setUser(call.getUser())
            .putAllDimensions(call.getDimensionsMap())
            .setPriority(call.getPriority())
            .build());
  }

  public Recorder recorder() {
    return recorder;
  }

  private String newId() {
    return idPrefix + idCount.incrementAndGet();
  }

  /** Gives open calls, then buffered events, one deadline each to finish. The rest fail. */
  @Override
  public void close() {
    openCalls.close();
    openCalls.awaitEmpty(deadline);
    openEvents.close();
    openEvents.awaitEmpty(deadline);
    retries.close();
    nodes.close();
    // Lets the events that were cut off be counted and logged before the process ends.
    openEvents.awaitEmpty(TimeUnit.SECONDS.toNanos(1));
  }

  /** The settings that have a default. */
  public static final class Builder {
    private final List<URI> nodes;
    private final Supplier<String> key;
    private final FailureMode failureMode;
    private Duration deadline = Duration.ofSeconds(5);
    private long bufferBytes = 64 << 20;
    private ChannelCredentials tls = TlsChannelCredentials.create();
    private Consumer<ManagedChannelBuilder<?>> tuning = channel -> {};

    private Builder(List<String> nodes, Supplier<String> key, FailureMode failureMode) {
      if (nodes.isEmpty()) {
        throw new IllegalArgumentException(
            "nodes: is empty; give at least one, such as 127.0.0.1:7070");
      }
      this.nodes = nodes.stream().map(Nodes::address).toList();
      this.key = key;
      this.failureMode = requireNonNull(failureMode, "failureMode");
    }

    /** How long a call may take, retries included; 5 s unless set. */
    public Builder deadline(Duration longest) {
      if (longest.toMillis() < 1 || longest.compareTo(Duration.ofDays(1)) > 0) {
        throw new IllegalArgumentException("deadline: is " + longest + "; expected 1 ms to 1 day");
      }
      deadline = longest;
      return this;
    }

    /** The memory for open calls, and as much again for unsent events; 64 MiB unless set. */
    public Builder bufferBytes(long bytes) {
      if (bytes < 1) {
        throw new IllegalArgumentException("bufferBytes: is " + bytes + "; expected more than 0");
      }
      bufferBytes = bytes;
      return this;
    }

    /** What {@code https} nodes are checked against and shown; the system's roots unless set. */
    public Builder tls(ChannelCredentials credentials) {
      tls = credentials;
      return this;
    }

    /** Adjusts each node's channel, for example with an executor or interceptors. */
    public Builder channels(Consumer<ManagedChannelBuilder<?>> adjust) {
      tuning = adjust;
      return this;
    }

    /** Returns without waiting for a connection. */
    public Tallygate build() {
      return new Tallygate(this);
    }
  }
}
