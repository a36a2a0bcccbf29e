package dev.tallygate.client;

import io.grpc.CallOptions;
import io.grpc.ChannelCredentials;
import io.grpc.ClientCall;
import io.grpc.Context;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.ManagedChannelBuilder;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The connections. Calls go to one node, which forwards as needed, until it fails them. */
final class Nodes implements AutoCloseable {
  private static final Metadata.Key<String> AUTHORIZATION =
      Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER);
  private static final int MAX_REPLY = 64 << 20;
  private static final int USUAL_PORT = 7070;
  private static final long RECONNECT_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

  private final List<ManagedChannel> channels = new ArrayList<>();
  private final Supplier<String> key;
  private final AtomicInteger current;
  private final AtomicLong nextReconnect = new AtomicLong(System.nanoTime());

  Nodes(
      List<URI> addresses,
      Supplier<String> key,
      ChannelCredentials tls,
      Consumer<ManagedChannelBuilder<?>> tuning) {
    this.key = key;
    for (URI address : addresses) {
      boolean secure = address.getScheme().equals("https");
      int port = address.getPort() >= 0 ? address.getPort() : secure ? 443 : USUAL_PORT;
      ManagedChannelBuilder<?> channel =
          Grpc.newChannelBuilder(
                  "dns:///" + address.getHost() + ":" + port,
                  secure ? tls : InsecureChannelCredentials.create())
              .maxInboundMessageSize(MAX_REPLY)
              .disableRetry();
      tuning.accept(channel);
      channels.add(channel.build());
    }
    // Clients start at different nodes, which spreads the load.
    current = new AtomicInteger(ThreadLocalRandom.current().nextInt(channels.size()));
    channels.get(current.get()).getState(true);
  }

  /** Reads {@code host:port} or a URL. */
  static URI address(String text) {
    String expected = "nodes: expected host:port or http(s)://host:port, with no path or login";
    try {
      URI address =
          new URI(
              (text.contains("://") ? text.strip() : "http://" + text.strip())
                  .replaceFirst("/+$", ""));
      if (address.getHost() == null
          || !address.getPath().isEmpty()
          || address.getUserInfo() != null
          || !address.getScheme().matches("https?")) {
        throw new IllegalArgumentException(
            expected + (text.contains("@") ? "" : ", not \"" + text + "\""));
      }
      return address;
    } catch (URISyntaxException e) {
      throw new IllegalArgumentException(expected + ": " + e.getReason(), e);
    }
  }

  int size() {
    return channels.size();
  }

  /** One attempt at the current node. It fails with a {@link TallygateException}. */
  <Q, R> CompletableFuture<R> attempt(MethodDescriptor<Q, R> method, Q request, long timeoutNanos) {
    int node = current.get();
    Answer<R> answer = new Answer<>(node);
    // A settlement must outlive the caller's own gRPC call, so it takes none of that call's
    // context.
    Context callers = Context.ROOT.attach();
    try {
      Metadata headers = new Metadata();
      headers.put(AUTHORIZATION, "Bearer " + key.get().strip());
      ClientCall<Q, R> call =
          channels
              .get(node)
              .newCall(
                  method,
                  CallOptions.DEFAULT.withDeadlineAfter(timeoutNanos, TimeUnit.NANOSECONDS));
      call.start(answer, headers);
      call.request(2);
      call.sendMessage(request);
      call.halfClose();
    } catch (RuntimeException e) {
      answer.reply.completeExceptionally(TallygateException.of(e));
    } finally {
      Context.ROOT.detach(callers);
    }
    return answer.reply;
  }

  private void leave(int failed) {
    int next = (failed + 1) % channels.size();
    current.compareAndSet(failed, next);
    long due = nextReconnect.get();
    long now = System.nanoTime();
    // gRPC's own pause between connection attempts grows to two minutes, far past a restart.
    if (now - due >= 0 && nextReconnect.compareAndSet(due, now + RECONNECT_NANOS)) {
      channels.forEach(ManagedChannel::resetConnectBackoff);
    }
  }

  @Override
  public void close() {
    channels.forEach(ManagedChannel::shutdownNow);
  }

  private final class Answer<R> extends ClientCall.Listener<R> {
    private final CompletableFuture<R> reply = new CompletableFuture<>();
    private final int node;
    private @Nullable R message;

    Answer(int node) {
      this.node = node;
    }

    @Override
    public void onMessage(R received) {
      message = received;
    }

    @Override
    public void onClose(Status status, Metadata trailers) {
      if (status.isOk() && message != null) {
        reply.complete(message);
        return;
      }
      TallygateException failure =
          status.isOk()
              ? TallygateException.unavailable("the node sent no reply")
              : TallygateException.of(status.asRuntimeException(trailers));
      if (failure.isOutage() || failure.status() == Status.Code.UNIMPLEMENTED) {
        leave(node);
      }
      reply.completeExceptionally(failure);
    }
  }
}
