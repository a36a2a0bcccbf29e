package dev.tallygate.server.gateway;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Message;
import com.linecorp.armeria.server.ServiceRequestContext;
import dev.tallygate.server.json.ProtoJsonReader;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** An HTTP request whose body has arrived. */
public final class HttpCall {
  private final ServiceRequestContext context;
  private final byte[] body;

  HttpCall(ServiceRequestContext context, byte[] body) {
    this.context = context;
    this.body = body;
  }

  /** The part of the path that the route names in braces, decoded. */
  public String path(String name) {
    return requireNonNull(context.pathParam(name), name);
  }

  /** The first query parameter of this name, or empty. */
  public String query(String name) {
    return context.queryParams().get(name, "");
  }

  public List<String> queries(String name) {
    return context.queryParams().getAll(name);
  }

  /** Every query parameter, in the order given. */
  public Map<String, List<String>> queries() {
    Map<String, List<String>> all = new LinkedHashMap<>();
    context.queryParams().names().forEach(name -> all.put(name, queries(name)));
    return all;
  }

  /** The header's value, or empty. */
  public String header(String name) {
    return context.request().headers().get(name, "");
  }

  /** The headers by lower-case name, without the credentials. */
  public Map<String, String> headers() {
    Map<String, String> all = new LinkedHashMap<>();
    context.request().headers().forEach((name, value) -> all.put(name.toString(), value));
    all.remove("authorization");
    return all;
  }

  public byte[] body() {
    return body;
  }

  /** Sets a request's fields from the path and the query, but for the parameters named. */
  public <B extends Message.Builder> B parameters(B into, String... except) {
    context.pathParams().forEach((name, value) -> ProtoJsonReader.set(name, value, into));
    context
        .queryParams()
        .forEach(
            (name, value) -> {
              if (!List.of(except).contains(name)) {
                ProtoJsonReader.set(name, value, into);
              }
            });
    return into;
  }
}
