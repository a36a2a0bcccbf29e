package dev.tallygate.server.command.policy;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Message;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.server.cli.Remote;
import dev.tallygate.server.json.ProtoJsonReader;
import dev.tallygate.v1.AdminGrpc;
import dev.tallygate.v1.Options;
import dev.tallygate.v1.Route;
import io.grpc.MethodDescriptor;
import io.grpc.protobuf.ProtoMethodDescriptorSupplier;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** An admin call found by its route, so that commands name a part of the policy as HTTP does. */
final class PathCall<Q, R> {
  private static final String PREFIX = "/v1/";

  private final MethodDescriptor<Q, R> method;
  private final Message.Builder request;

  private PathCall(MethodDescriptor<Q, R> method, Map<String, String> fields) {
    this.method = method;
    this.request =
        ((Message)
                requireNonNull(
                    ((MethodDescriptor.PrototypeMarshaller<Q>) method.getRequestMarshaller())
                        .getMessagePrototype()))
            .newBuilderForType();
    fields.forEach(this::with);
  }

  /**
   * The call for a path such as {@code teams/acme/limits/rpm}, among those with this reply.
   *
   * @param wrong makes the error for a path that has no such call
   */
  static PathCall<?, ?> of(
      String verb, String path, Class<?> reply, Function<String, RuntimeException> wrong) {
    List<String> known = new ArrayList<>();
    for (MethodDescriptor<?, ?> method : AdminGrpc.getServiceDescriptor().getMethods()) {
      Route route =
          ((ProtoMethodDescriptorSupplier) requireNonNull(method.getSchemaDescriptor()))
              .getMethodDescriptor()
              .getOptions()
              .getExtension(Options.route);
      String template = route.getPath().substring(PREFIX.length());
      boolean replies =
          ((MethodDescriptor.PrototypeMarshaller<?>) method.getResponseMarshaller())
                  .getMessageClass()
              == reply;
      // The policy as a whole and the keys have commands of their own.
      if (route.getMethod().equals(verb)
          && replies
          && !template.startsWith("policy")
          && !template.startsWith("keys")) {
        Map<String, String> fields =
            match(template.split("/", -1), path.replaceAll("^/?(v1/)?|/$", "").split("/", -1));
        if (fields != null) {
          return new PathCall<>(method, fields);
        }
        known.add(template);
      }
    }
    throw wrong.apply("PATH: " + Refusal.quote(path) + " is none of " + String.join(", ", known));
  }

  private static @Nullable Map<String, String> match(String[] template, String[] path) {
    if (template.length != path.length) {
      return null;
    }
    Map<String, String> fields = new HashMap<>();
    for (int at = 0; at < path.length; at++) {
      if (template[at].startsWith("{")) {
        fields.put(
            template[at].substring(1, template[at].length() - 1),
            path[at].replaceAll("(?i)%2F", "/").replace("%25", "%"));
      } else if (!template[at].equals(path[at])) {
        return null;
      }
    }
    return fields;
  }

  PathCall<Q, R> with(String field, String text) {
    ProtoJsonReader.set(field, text, request);
    return this;
  }

  PathCall<Q, R> with(ChangeOptions change) {
    return with("reason", change.reason).with("dry_run", Boolean.toString(change.dryRun));
  }

  <T> T send(Remote server, Class<T> reply) {
    Class<Q> type =
        ((MethodDescriptor.PrototypeMarshaller<Q>) method.getRequestMarshaller()).getMessageClass();
    return reply.cast(server.call(method, type.cast(request.build())));
  }
}
