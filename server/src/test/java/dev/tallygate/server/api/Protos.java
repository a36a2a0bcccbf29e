package dev.tallygate.server.api;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.CaseFormat;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.Descriptors.GenericDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.tallygate.server.fixture.Checkout;
import dev.tallygate.v1.Options;
import dev.tallygate.v1.Route;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The public protobuf API: its descriptors, and the comments that only its sources have. */
final class Protos {
  private static final Pattern BLOCK = Pattern.compile("(?:message|enum|service) (\\w+) \\{.*");
  private static final Pattern MEMBER = Pattern.compile("rpc (\\w+)\\(.*|(?:.* )?(\\w+) = \\d+.*;");
  private static final List<Path> SOURCES =
      Checkout.files("schemas/src/main/proto/tallygate/v1", ".proto");
  private static final Map<String, String> COMMENTS = new HashMap<>();

  static {
    SOURCES.forEach(Protos::readComments);
  }

  private Protos() {}

  static List<FileDescriptor> files() {
    return SOURCES.stream().map(Protos::descriptor).toList();
  }

  static List<MethodDescriptor> methods() {
    return files().stream()
        .flatMap(file -> file.getServices().stream())
        .flatMap(service -> service.getMethods().stream())
        .toList();
  }

  static Route route(MethodDescriptor method) {
    return method.getOptions().getExtension(Options.route);
  }

  /** The comment above it as one line, or empty. */
  static String comment(GenericDescriptor of) {
    return COMMENTS.getOrDefault(of.getFullName(), "");
  }

  private static FileDescriptor descriptor(Path source) {
    String name =
        CaseFormat.LOWER_UNDERSCORE.to(
            CaseFormat.UPPER_CAMEL, source.getFileName().toString().replace(".proto", ""));
    String text = Checkout.read(source);
    Matcher named = Pattern.compile("java_outer_classname = \"(\\w+)\"").matcher(text);
    String outer =
        named.find()
            ? named.group(1)
            : name
                + (Pattern.compile("(service|message|enum) " + name + " ").matcher(text).find()
                    ? "OuterClass"
                    : "");
    try {
      return (FileDescriptor)
          Class.forName("dev.tallygate.v1." + outer).getMethod("getDescriptor").invoke(null);
    } catch (ReflectiveOperationException e) {
      throw new AssertionError("no generated class for " + source, e);
    }
  }

  private static void readComments(Path source) {
    Deque<String> scope = new ArrayDeque<>(List.of("tallygate.v1"));
    StringJoiner comment = new StringJoiner(" ");
    for (String line : Checkout.read(source).lines().map(String::strip).toList()) {
      if (line.startsWith("//")) {
        comment.add(line.substring(2).strip());
        continue;
      }
      Matcher block = BLOCK.matcher(line);
      Matcher member = MEMBER.matcher(line);
      String name =
          block.matches()
              ? block.group(1)
              : member.matches() ? requireNonNullElse(member.group(1), member.group(2)) : null;
      String full = name == null ? scope.peek() : scope.peek() + "." + name;
      if (name != null) {
        COMMENTS.put(full, comment.toString());
      }
      for (char c : line.toCharArray()) {
        if (c == '{') {
          scope.push(full);
        } else if (c == '}') {
          scope.pop();
        }
      }
      comment = new StringJoiner(" ");
    }
  }
}
