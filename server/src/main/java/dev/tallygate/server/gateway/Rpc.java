package dev.tallygate.server.gateway;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.tallygate.ingest.file.TextFile;
import dev.tallygate.ledger.access.Caller;
import dev.tallygate.ledger.access.Role;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.server.json.ProtoJsonReader;
import dev.tallygate.v1.Options;
import dev.tallygate.v1.Route;
import io.grpc.MethodDescriptor;
import io.grpc.protobuf.ProtoMethodDescriptorSupplier;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One RPC with its handler, and the team check that stands before it on either protocol. */
public final class Rpc<Q extends Message, R extends Message> {
  private final MethodDescriptor<Q, R> method;
  private final Handler<Q, R> handler;
  private final boolean acrossTeams;
  private final Q prototype;
  private final @Nullable FieldDescriptor team;

  Rpc(MethodDescriptor<Q, R> method, Handler<Q, R> handler, boolean acrossTeams) {
    this.method = method;
    this.handler = handler;
    this.acrossTeams = acrossTeams;
    this.prototype =
        requireNonNull(
            ((MethodDescriptor.PrototypeMarshaller<Q>) method.getRequestMarshaller())
                .getMessagePrototype());
    this.team = prototype.getDescriptorForType().findFieldByName("team");
  }

  public MethodDescriptor<Q, R> method() {
    return method;
  }

  public Descriptors.MethodDescriptor descriptor() {
    return ((ProtoMethodDescriptorSupplier) requireNonNull(method.getSchemaDescriptor()))
        .getMethodDescriptor();
  }

  public Route route() {
    return descriptor().getOptions().getExtension(Options.route);
  }

  public Access access() {
    return new Access(
        route().getRolesList().stream()
            .map(role -> Role.valueOf(role.toUpperCase(Locale.ROOT)))
            .collect(Collectors.toUnmodifiableSet()));
  }

  CompletableFuture<R> call(Caller caller, Q request) {
    return handler.handle(caller, confined(caller, request));
  }

  CompletableFuture<R> call(Caller caller, HttpCall call) {
    Message.Builder request = prototype.newBuilderForType();
    String body = route().getBody();
    if (body.isEmpty()) {
      ProtoJsonReader.read(call.body(), request);
    } else {
      ProtoJsonReader.set(body, TextFile.decode(call.body()), request);
    }
    if (request.getDescriptorForType().findFieldByName("if_match") != null) {
      ProtoJsonReader.set("if_match", call.header("if-match"), request);
    }
    return call(caller, built(call.parameters(request)));
  }

  /** Keeps a caller who is bound to a team inside it; a request that names no team means theirs. */
  private Q confined(Caller caller, Q request) {
    String own = caller.team();
    if (own == null || acrossTeams) {
      return request;
    }
    if (team == null) {
      throw Refusal.forbidden(
          "this call concerns all teams, and the key is bound to " + Refusal.quote(own));
    }
    String asked = (String) request.getField(team);
    if (asked.isEmpty()) {
      return built(request.toBuilder().setField(team, own));
    }
    caller.requireTeam(asked);
    return request;
  }

  @SuppressWarnings("unchecked") // Every builder here was made from a Q.
  private Q built(Message.Builder builder) {
    return (Q) builder.build();
  }
}
