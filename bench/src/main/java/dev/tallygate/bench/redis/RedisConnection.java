package dev.tallygate.bench.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.linecorp.armeria.common.util.TransportType;
import dev.tallygate.server.local.Ports;
import io.netty.bootstrap.Bootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.handler.codec.ByteToMessageDecoder;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A pipelined connection on the event loop that has the calls, so that no call changes threads. All
 * commands of one turn of the loop leave in one write. Replies must be single lines.
 */
final class RedisConnection {
  private final Deque<CompletableFuture<String>> waiting = new ArrayDeque<>();
  private final ChannelFuture connected;
  private final Channel channel;
  private @Nullable ByteBuf unsent;

  RedisConnection(EventLoop loop, int port) {
    connected =
        new Bootstrap()
            .group(loop)
            .channel(TransportType.socketChannelType(loop))
            .option(ChannelOption.TCP_NODELAY, true)
            .handler(new Replies())
            .connect(Ports.LOOPBACK, port);
    channel = connected.channel();
  }

  /** Only on the connection's event loop. */
  CompletableFuture<String> send(String... command) {
    ByteBuf out = unsent;
    if (out == null) {
      out = channel.alloc().buffer(16_384);
      unsent = out;
      channel.eventLoop().execute(() -> connected.addListener(done -> flush()));
    }
    line(out.writeByte('*'), Integer.toString(command.length));
    for (String part : command) {
      line(out.writeByte('$'), Integer.toString(ByteBufUtil.utf8Bytes(part)));
      line(out, part);
    }
    CompletableFuture<String> reply = new CompletableFuture<>();
    waiting.addLast(reply);
    return reply;
  }

  private static void line(ByteBuf out, String text) {
    ByteBufUtil.writeUtf8(out, text);
    out.writeByte('\r').writeByte('\n');
  }

  private void flush() {
    channel.writeAndFlush(unsent, channel.voidPromise());
    unsent = null;
  }

  private final class Replies extends ByteToMessageDecoder {
    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
      for (int length;
          (length = in.bytesBefore((byte) '\r')) >= 0 && in.readableBytes() >= length + 2; ) {
        String line = in.readCharSequence(length, UTF_8).toString();
        in.skipBytes(2);
        // The length of a bulk string, whose text is the next line.
        if (line.startsWith("$")) {
          continue;
        }
        if (line.startsWith("-")) {
          waiting.removeFirst().completeExceptionally(new IOException("Redis: " + line));
        } else {
          waiting.removeFirst().complete(line);
        }
      }
    }
  }
}
