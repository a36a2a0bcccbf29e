package dev.tallygate.server.gateway;

import com.google.protobuf.Message;
import com.linecorp.armeria.server.ServerBuilder;
import dev.tallygate.ledger.access.Role;
import io.grpc.MethodDescriptor;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;

/** Every call that a node answers. Parts register each once, and the gateway serves them. */
public final class Api {
  /** An HTTP route, generated from an RPC or written by hand. */
  public record Endpoint(
      String method, String path, Access access, Handler<HttpCall, HttpReply> handler) {}

  private final List<Rpc<?, ?>> rpcs = new ArrayList<>();
  private final Map<String, Endpoint> endpoints = new LinkedHashMap<>();
  private final Map<Class<?>, Function<Message, HttpReply>> presenters = new HashMap<>();
  private final List<Consumer<ServerBuilder>> publicPages = new ArrayList<>();

  /**
   * Serves an RPC, and the HTTP route in its {@code (route)} option. A key that is bound to a team
   * gets through only if the request has a {@code team} field that is its own or empty.
   */
  public <Q extends Message, R extends Message> Api rpc(
      MethodDescriptor<Q, R> method, Handler<Q, R> handler) {
    return add(new Rpc<>(method, handler, false));
  }

  /** As {@link #rpc}, for a handler that finds the teams in the request and checks them itself. */
  public <Q extends Message, R extends Message> Api rpcAcrossTeams(
      MethodDescriptor<Q, R> method, Handler<Q, R> handler) {
    return add(new Rpc<>(method, handler, true));
  }

  private Api add(Rpc<?, ?> rpc) {
    rpcs.add(rpc);
    String method = rpc.route().getMethod();
    String path = rpc.route().getPath();
    if (!method.isEmpty()) {
      endpoints.putIfAbsent(
          method + " " + path,
          new Endpoint(
              method,
              path,
              rpc.access(),
              (caller, call) -> rpc.call(caller, call).thenApply(this::reply)));
    }
    return this;
  }

  /**
   * Serves an HTTP route to operators and these roles, in place of an RPC's route with the same
   * method and path. The handler checks the caller's team itself.
   */
  public Api http(
      String method, String path, Set<Role> roles, Handler<HttpCall, HttpReply> handler) {
    endpoints.put(method + " " + path, new Endpoint(method, path, new Access(roles), handler));
    return this;
  }

  /** Chooses the HTTP status and headers of replies of one type; others get a plain 200. */
  public <R extends Message> Api present(Class<R> type, Function<R, HttpReply> presenter) {
    presenters.put(type, message -> presenter.apply(type.cast(message)));
    return this;
  }

  /** Mounts pages that hold no data and so need no key. */
  public Api publicPages(Consumer<ServerBuilder> mount) {
    publicPages.add(mount);
    return this;
  }

  private HttpReply reply(Message message) {
    Function<Message, HttpReply> presenter = presenters.get(message.getClass());
    return presenter == null ? HttpReply.json(200, message) : presenter.apply(message);
  }

  public List<Rpc<?, ?>> rpcs() {
    return List.copyOf(rpcs);
  }

  public List<Endpoint> endpoints() {
    return List.copyOf(endpoints.values());
  }

  void mountPublicPages(ServerBuilder server) {
    publicPages.forEach(mount -> mount.accept(server));
  }
}
