package dev.tallygate.server.cli;

import dev.tallygate.ledger.refusal.Refusal;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ChannelCredentials;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.ManagedChannelBuilder;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.TlsChannelCredentials;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.MetadataUtils;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A server as commands see it. What the server turns down is thrown here as the same refusal. */
public final class Remote implements AutoCloseable {
  private static final Metadata.Key<String> AUTHORIZATION =
      Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER);
  private static final Metadata.Key<String> CODE =
      Metadata.Key.of("tallygate-code", Metadata.ASCII_STRING_MARSHALLER);
  private static final int MAX_REPLY = 256 << 20;

  private final URI url;
  private final ManagedChannel channel;

  /** {@code authority} holds the certificates to trust in place of the system's. */
  public Remote(URI url, String key, @Nullable Path authority) throws IOException {
    this.url = url;
    if (!key.strip().matches("[ -~]*")) {
      throw Refusal.invalid("invalid_flags", "--key: a key holds only printable ASCII");
    }
    Metadata headers = new Metadata();
    headers.put(AUTHORIZATION, "Bearer " + key.strip());
    channel =
        channelTo(url, authority)
            .intercept(MetadataUtils.newAttachHeadersInterceptor(headers))
            .build();
  }

  /** A channel to a node that sends no key of itself. */
  public static ManagedChannelBuilder<?> channelTo(URI url, @Nullable Path authority)
      throws IOException {
    boolean tls = url.getScheme().equals("https");
    ChannelCredentials credentials =
        !tls
            ? InsecureChannelCredentials.create()
            : authority == null
                ? TlsChannelCredentials.create()
                : TlsChannelCredentials.newBuilder().trustManager(authority.toFile()).build();
    int port = url.getPort() >= 0 ? url.getPort() : tls ? 443 : 80;
    return Grpc.newChannelBuilder(
            "dns:///" + url.getHost().replace("[", "%5B").replace("]", "%5D") + ":" + port,
            credentials)
        .maxInboundMessageSize(MAX_REPLY);
  }

  public URI url() {
    return url;
  }

  /** A channel that sends the key with every call. */
  public Channel channel() {
    return channel;
  }

  public <Q, R> R call(MethodDescriptor<Q, R> method, Q request) {
    try {
      return ClientCalls.blockingUnaryCall(channel, method, CallOptions.DEFAULT, request);
    } catch (StatusRuntimeException e) {
      throw refusal(e);
    }
  }

  public <Q, R> CompletableFuture<R> callAsync(MethodDescriptor<Q, R> method, Q request) {
    CompletableFuture<R> reply = new CompletableFuture<>();
    ClientCalls.asyncUnaryCall(
        channel.newCall(method, CallOptions.DEFAULT),
        request,
        new StreamObserver<R>() {
          @Override
          public void onNext(R value) {
            reply.complete(value);
          }

          @Override
          public void onError(Throwable failure) {
            reply.completeExceptionally(refusal(failure));
          }

          @Override
          public void onCompleted() {}
        });
    return reply;
  }

  private Refusal refusal(Throwable failure) {
    Status status = Status.fromThrowable(failure);
    Metadata trailers = Status.trailersFromThrowable(failure);
    String code = trailers == null ? null : trailers.get(CODE);
    Refusal.Kind kind =
        status.getCode() == Status.Code.UNIMPLEMENTED
            ? Refusal.Kind.NOT_FOUND
            : Refusal.Kind.ofGrpc(status.getCode().value()).orElse(Refusal.Kind.UNAVAILABLE);
    if (code != null) {
      return new Refusal(kind, code, String.valueOf(status.getDescription()));
    }
    String why =
        status.getCause() == null ? status.getDescription() : status.getCause().getMessage();
    return new Refusal(
        kind,
        status.getCode().name().toLowerCase(Locale.ROOT),
        status.getCode() == Status.Code.UNIMPLEMENTED
            ? "the node at " + url + " does not have the role that answers this"
            : "no answer from " + url + ": " + why);
  }

  @Override
  public void close() {
    channel.shutdownNow();
  }
}
