package dev.tallygate.server.node;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.tallygate.server.auth.TlsOptions;
import dev.tallygate.server.cli.Remote;
import io.grpc.Channel;
import io.grpc.ConnectivityState;
import io.grpc.ManagedChannel;
import java.io.IOException;
import java.net.URI;
import java.util.concurrent.TimeUnit;

/** Channels to the other nodes, over TLS if this node has it. */
final class Peers implements AutoCloseable {
  private static final int REMEMBERED = 1_000;
  private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

  private final TlsOptions tls;
  private final LoadingCache<String, ManagedChannel> channels =
      Caffeine.newBuilder()
          .maximumSize(REMEMBERED)
          .<String, ManagedChannel>removalListener(
              (address, channel, cause) -> requireNonNull(channel).shutdown())
          .build(this::open);
  private volatile long lastRetry = System.nanoTime();

  Peers(TlsOptions tls) {
    this.tls = tls;
  }

  /** The channel to the node that advertises this host and port. */
  Channel channel(String address) {
    ManagedChannel channel = channels.get(address);
    // Left alone, gRPC waits up to two minutes before it tries a restarted node again.
    if (channel.getState(false) == ConnectivityState.TRANSIENT_FAILURE
        && System.nanoTime() - lastRetry > RETRY_NANOS) {
      lastRetry = System.nanoTime();
      channel.resetConnectBackoff();
    }
    return channel;
  }

  private ManagedChannel open(String address) throws IOException {
    return Remote.channelTo(
            URI.create((tls.enabled() ? "https://" : "http://") + address), tls.authority())
        .directExecutor()
        .disableRetry()
        .build();
  }

  @Override
  public void close() {
    channels.asMap().values().forEach(ManagedChannel::shutdownNow);
  }
}
