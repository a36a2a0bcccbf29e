package dev.tallygate.server.api;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.tallygate.server.fixture.Checkout;
import dev.tallygate.server.json.ProtoJsonWriter;
import dev.tallygate.v1.Route;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

/** Holds the protobuf API to its golden file, which has one line for each thing promised. */
class CompatibilityTest {
  private static final Path GOLDEN = Checkout.ROOT.resolve("schemas/src/test/golden/api.txt");

  @Test
  void theApiOnlyGrows() throws IOException {
    SortedSet<String> today = new TreeSet<>();
    for (FileDescriptor file : Protos.files()) {
      file.getMessageTypes().forEach(message -> describe(message, today));
      file.getEnumTypes().forEach(type -> describe(type, today));
    }
    Protos.methods().forEach(method -> describe(method, today));
    List<String> promised = Files.readAllLines(GOLDEN);
    assertThat(promised.stream().filter(line -> !today.contains(line)))
        .as("gone or changed, which breaks existing callers")
        .isEmpty();
    if (Checkout.updating()) {
      Files.write(GOLDEN, today);
    } else {
      assertThat(today.stream().filter(line -> !promised.contains(line)))
          .as("new; record it with -Dtallygate.update=true")
          .isEmpty();
    }
  }

  private static void describe(MethodDescriptor method, Set<String> into) {
    String rpc = "rpc " + method.getFullName();
    into.add(
        rpc
            + " takes "
            + method.getInputType().getName()
            + " returns "
            + method.getOutputType().getName());
    Route route = Protos.route(method);
    if (!route.getMethod().isEmpty()) {
      into.add(
          (rpc + " at " + route.getMethod() + " " + route.getPath() + " " + route.getBody())
              .strip());
    }
    route.getRolesList().forEach(role -> into.add(rpc + " admits " + role));
  }

  private static void describe(Descriptor message, Set<String> into) {
    for (FieldDescriptor field : message.getFields()) {
      into.add(
          "field "
              + field.getFullName()
              + " = "
              + field.getNumber()
              + (field.isRepeated() ? " repeated " : field.hasPresence() ? " optional " : " ")
              + type(field));
    }
    message.getNestedTypes().forEach(nested -> describe(nested, into));
    message.getEnumTypes().forEach(type -> describe(type, into));
  }

  private static String type(FieldDescriptor field) {
    return switch (field.getJavaType()) {
      case MESSAGE -> field.getMessageType().getName();
      case ENUM -> field.getEnumType().getName();
      default ->
          ProtoJsonWriter.holdsJson(field)
              ? "json"
              : field.getType().name().toLowerCase(Locale.ROOT);
    };
  }

  private static void describe(EnumDescriptor type, Set<String> into) {
    type.getValues()
        .forEach(value -> into.add("value " + value.getFullName() + " = " + value.getNumber()));
  }
}
