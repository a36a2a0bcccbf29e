package dev.tallygate.bench.decisions;

import com.google.protobuf.MessageLite;
import com.linecorp.armeria.common.util.EventLoopGroups;
import com.linecorp.armeria.common.util.TransportType;
import dev.tallygate.bench.run.Product;
import dev.tallygate.server.local.Ports;
import io.grpc.MethodDescriptor;
import io.netty.bootstrap.Bootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.handler.codec.http2.DefaultHttp2Headers;
import io.netty.handler.codec.http2.Http2ConnectionHandler;
import io.netty.handler.codec.http2.Http2ConnectionHandlerBuilder;
import io.netty.handler.codec.http2.Http2FrameAdapter;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.handler.codec.http2.Http2Settings;
import io.netty.util.AsciiString;
import io.netty.util.collection.IntObjectHashMap;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * Unary gRPC calls straight on HTTP/2 frames. A stock client would take as much of the machine as
 * the server does, and hide the difference between two servers.
 */
final class GrpcConnection implements AutoCloseable {
  private static final int PREFIX = 5;
  private static final int WINDOW = 16 << 20;
  private static final AsciiString STATUS = AsciiString.cached("grpc-status");

  private record Call(ByteArrayOutputStream body, CompletableFuture<byte[]> reply) {}

  private final EventLoopGroup loop = EventLoopGroups.newEventLoopGroup(1, "load", true);
  private final IntObjectHashMap<Call> calls = new IntObjectHashMap<>();
  private final Map<String, Http2Headers> headers = new HashMap<>();
  private final Http2ConnectionHandler http2 =
      new Http2ConnectionHandlerBuilder()
          .server(false)
          .initialSettings(Http2Settings.defaultSettings().initialWindowSize(WINDOW))
          .frameListener(new Replies())
          .build();
  private final Channel channel;

  GrpcConnection(int port) {
    channel =
        new Bootstrap()
            .group(loop)
            .channel(TransportType.socketChannelType(loop))
            .option(ChannelOption.TCP_NODELAY, true)
            .handler(http2)
            .connect(Ports.LOOPBACK, port)
            .syncUninterruptibly()
            .channel();
  }

  /** Runs a task on the connection's thread, and sends the calls that it makes. */
  void execute(Runnable task) {
    loop.execute(
        () -> {
          task.run();
          channel.flush();
        });
  }

  /** Only within {@link #execute} or an earlier call's completion, after which it is sent. */
  CompletableFuture<byte[]> call(MethodDescriptor<?, ?> method, MessageLite request) {
    ChannelHandlerContext context = channel.pipeline().context(http2);
    int stream = http2.connection().local().incrementAndGetNextStreamId();
    Call call = new Call(new ByteArrayOutputStream(256), new CompletableFuture<>());
    calls.put(stream, call);
    byte[] message = request.toByteArray();
    ByteBuf frame =
        context
            .alloc()
            .buffer(PREFIX + message.length)
            .writeByte(0)
            .writeInt(message.length)
            .writeBytes(message);
    http2
        .encoder()
        .writeHeaders(
            context,
            stream,
            headers.computeIfAbsent(method.getFullMethodName(), GrpcConnection::headers),
            0,
            false,
            context.newPromise());
    http2.encoder().writeData(context, stream, frame, 0, true, context.newPromise());
    return call.reply();
  }

  private static Http2Headers headers(String method) {
    return new DefaultHttp2Headers()
        .method(AsciiString.of("POST"))
        .scheme(AsciiString.of("http"))
        .authority(AsciiString.of(Ports.LOOPBACK))
        .path(AsciiString.of("/" + method))
        .add(AsciiString.of("content-type"), AsciiString.of("application/grpc"))
        .add(AsciiString.of("te"), AsciiString.of("trailers"))
        .add(AsciiString.of("authorization"), AsciiString.of("Bearer " + Product.KEY));
  }

  @Override
  public void close() {
    loop.shutdownGracefully(0, 1, TimeUnit.SECONDS);
  }

  private final class Replies extends Http2FrameAdapter {
    @Override
    public int onDataRead(
        ChannelHandlerContext context, int stream, ByteBuf data, int padding, boolean last) {
      Objects.requireNonNull(calls.get(stream)).body().writeBytes(ByteBufUtil.getBytes(data));
      return data.readableBytes() + padding;
    }

    @Override
    public void onHeadersRead(
        ChannelHandlerContext context,
        int stream,
        Http2Headers read,
        int dependency,
        short weight,
        boolean exclusive,
        int padding,
        boolean last) {
      onHeadersRead(context, stream, read, padding, last);
    }

    @Override
    public void onHeadersRead(
        ChannelHandlerContext context, int stream, Http2Headers read, int padding, boolean last) {
      if (!last) {
        return;
      }
      Call call = Objects.requireNonNull(calls.remove(stream));
      if (read.contains(STATUS, "0")) {
        byte[] body = call.body().toByteArray();
        call.reply().complete(Arrays.copyOfRange(body, PREFIX, body.length));
      } else {
        call.reply().completeExceptionally(new IOException("a call failed: " + read));
      }
    }
  }
}
