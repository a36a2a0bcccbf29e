package dev.tallygate.ledger.syntax;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.tallygate.ledger.syntax.Value.Shape;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.yaml.snakeyaml.DumperOptions;
import org.yaml.snakeyaml.DumperOptions.FlowStyle;
import org.yaml.snakeyaml.DumperOptions.ScalarStyle;
import org.yaml.snakeyaml.emitter.Emitter;
import org.yaml.snakeyaml.events.DocumentEndEvent;
import org.yaml.snakeyaml.events.DocumentStartEvent;
import org.yaml.snakeyaml.events.ImplicitTuple;
import org.yaml.snakeyaml.events.MappingEndEvent;
import org.yaml.snakeyaml.events.MappingStartEvent;
import org.yaml.snakeyaml.events.ScalarEvent;
import org.yaml.snakeyaml.events.SequenceEndEvent;
import org.yaml.snakeyaml.events.SequenceStartEvent;
import org.yaml.snakeyaml.events.StreamEndEvent;
import org.yaml.snakeyaml.events.StreamStartEvent;

/** Writes values as JSON or YAML that reads back the same. */
final class Writing {
  private static final int MAX_ON_ONE_LINE = 8;
  private static final ImplicitTuple UNTAGGED = new ImplicitTuple(true, true);

  private Writing() {}

  static String json(Value value) {
    return json(value, false, new StringBuilder()).toString();
  }

  /** With sorted keys and every scalar quoted. */
  static String canonical(Value value) {
    return json(value, true, new StringBuilder()).toString();
  }

  private static StringBuilder json(Value value, boolean canonical, StringBuilder out) {
    return switch (value.shape()) {
      case ABSENT -> out.append("null");
      case LITERAL -> canonical ? quoted(value.text(), out) : out.append(value.text());
      case STRING -> quoted(value.text(), out);
      case LIST -> children(value, canonical, out.append('[')).append(']');
      case MAPPING -> children(value, canonical, out.append('{')).append('}');
    };
  }

  private static StringBuilder children(Value value, boolean canonical, StringBuilder out) {
    boolean keyed = value.shape() == Shape.MAPPING;
    IntStream written = IntStream.range(0, value.children().size());
    List<Integer> order =
        (keyed && canonical
                ? written.boxed().sorted(Comparator.comparing(value.keys()::get))
                : written.boxed())
            .toList();
    String separator = "";
    for (int at : order) {
      out.append(separator);
      separator = ",";
      if (keyed) {
        quoted(value.keys().get(at), out).append(':');
      }
      json(value.children().get(at), canonical, out);
    }
    return out;
  }

  private static StringBuilder quoted(String text, StringBuilder out) {
    JsonStringEncoder.getInstance().quoteAsString(text, out.append('"'));
    return out.append('"');
  }

  static String yaml(Value value) {
    DumperOptions options = new DumperOptions();
    options.setSplitLines(false);
    options.setIndicatorIndent(2);
    options.setIndentWithIndicator(true);
    StringWriter out = new StringWriter();
    Emitter emitter = new Emitter(out, options);
    try {
      emitter.emit(new StreamStartEvent(null, null));
      emitter.emit(new DocumentStartEvent(null, null, false, null, null));
      emit(value, true, emitter);
      emitter.emit(new DocumentEndEvent(null, null, false));
      emitter.emit(new StreamEndEvent(null, null));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return out.toString();
  }

  private static void emit(Value value, boolean top, Emitter emitter) throws IOException {
    boolean oneLine =
        !top
            && value.children().size() <= MAX_ON_ONE_LINE
            && value.children().stream().allMatch(child -> child.children().isEmpty());
    FlowStyle style = oneLine ? FlowStyle.FLOW : FlowStyle.BLOCK;
    switch (value.shape()) {
      case ABSENT -> emitter.emit(scalar("null", false));
      case LITERAL -> emitter.emit(scalar(value.text(), false));
      case STRING ->
          emitter.emit(
              scalar(value.text(), Value.isLiteral(value.text()) || isSpecial(value.text())));
      case LIST -> {
        emitter.emit(new SequenceStartEvent(null, null, true, null, null, style));
        for (Value child : value.children()) {
          emit(child, false, emitter);
        }
        emitter.emit(new SequenceEndEvent(null, null));
      }
      case MAPPING -> {
        emitter.emit(new MappingStartEvent(null, null, true, null, null, style));
        for (int at = 0; at < value.keys().size(); at++) {
          emitter.emit(scalar(value.keys().get(at), isSpecial(value.keys().get(at))));
          emit(value.children().get(at), false, emitter);
        }
        emitter.emit(new MappingEndEvent(null, null));
      }
    }
  }

  private static boolean isSpecial(String text) {
    return YamlReading.NULLS.contains(text)
        || text.equals("<<")
        || text.chars()
            .anyMatch(c -> Character.isISOControl(c) || c == 0xa0 || c == 0x2028 || c == 0x2029);
  }

  private static ScalarEvent scalar(String text, boolean quoted) {
    return new ScalarEvent(
        null,
        null,
        UNTAGGED,
        text,
        null,
        null,
        quoted ? ScalarStyle.DOUBLE_QUOTED : ScalarStyle.PLAIN);
  }
}
