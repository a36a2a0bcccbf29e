package dev.tallygate.ledger.syntax;

import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.syntax.Value.Shape;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.events.AliasEvent;
import org.yaml.snakeyaml.events.CollectionStartEvent;
import org.yaml.snakeyaml.events.Event;
import org.yaml.snakeyaml.events.NodeEvent;
import org.yaml.snakeyaml.events.ScalarEvent;
import org.yaml.snakeyaml.parser.Parser;
import org.yaml.snakeyaml.parser.ParserImpl;
import org.yaml.snakeyaml.reader.StreamReader;

/**
 * Builds values from SnakeYAML's events, so that no scalar is ever given a type and no class is
 * loaded.
 */
final class YamlReading {
  static final Set<String> NULLS = Set.of("", "~", "null", "Null", "NULL");

  /** SnakeYAML takes time in the square of a line's length. */
  private static final int MAX_LINE = 256 * 1024;

  /** A line's indentation, and a plain key with the space after it. */
  private static final Pattern LINE_START =
      Pattern.compile("(?m)^[ \\x{a0}-]*+(?:[\\w.-]++:[ \\x{a0}]*+)?");

  private static final int ALIAS_GROWTH = 100;

  private final Parser parser;
  private final Map<String, Value> anchors = new HashMap<>();
  private long values;
  private long aliasAllowance;

  private YamlReading(String text) {
    LoaderOptions options = new LoaderOptions();
    options.setCodePointLimit(Reading.MAX_CHARACTERS);
    parser = new ParserImpl(new StreamReader(text), options);
    aliasAllowance = Math.min(Reading.MAX_CHARACTERS, (long) ALIAS_GROWTH * text.length());
  }

  static Value read(String text) {
    checkCharacters(text);
    try {
      return new YamlReading(withPlainSpaces(text)).document();
    } catch (MarkedYAMLException e) {
      throw explained(e);
    } catch (YAMLException | NumberFormatException e) {
      throw Reading.error(0, "not valid YAML: " + Refusal.quote(String.valueOf(e.getMessage())));
    }
  }

  /** Text copied from a web page has no-break spaces, which YAML takes for letters. */
  private static String withPlainSpaces(String text) {
    return text.indexOf('\u00a0') < 0
        ? text
        : LINE_START.matcher(text).replaceAll(start -> start.group().replace('\u00a0', ' '));
  }

  private static void checkCharacters(String text) {
    int line = 1;
    int lineStart = 0;
    for (int at = 0; at < text.length(); at = text.offsetByCodePoints(at, 1)) {
      int c = text.codePointAt(at);
      if (c == '\n' || (c == '\r' && !text.startsWith("\n", at + 1))) {
        line++;
        lineStart = at;
      } else if (!StreamReader.isPrintable(c)) {
        throw Reading.error(
            line,
            String.format("has the unprintable character U+%04X; save the file as UTF-8 text", c));
      } else if (at - lineStart > MAX_LINE) {
        throw Reading.error(
            line,
            "is longer than " + MAX_LINE + " characters; break it, or write the document as JSON");
      }
    }
  }

  private static Refusal explained(MarkedYAMLException e) {
    String problem = String.valueOf(e.getProblem()).replaceAll("\\p{Cntrl}", " ");
    Mark start = e.getContextMark();
    int line = e.getProblemMark() == null ? 0 : e.getProblemMark().getLine() + 1;
    String within =
        start == null || start.getLine() + 1 == line
            ? ""
            : " in what begins on line " + (start.getLine() + 1);
    String hint =
        problem.contains("TAB")
            ? "indent with spaces, not tabs"
            : "check the indentation, brackets and quotes";
    return Reading.error(line, "not valid YAML: " + problem + within + "; " + hint);
  }

  private Value document() {
    Value found = Value.absent(0);
    parser.getEvent();
    while (!parser.checkEvent(Event.ID.StreamEnd)) {
      parser.getEvent();
      Value value = value(0);
      parser.getEvent();
      if (value.shape() != Shape.ABSENT) {
        if (found.shape() != Shape.ABSENT) {
          throw Reading.error(
              value.line(), "a second document begins here; remove the --- above it");
        }
        found = value;
      }
    }
    return found;
  }

  private Value value(int depth) {
    Event event = parser.getEvent();
    int line = event.getStartMark().getLine() + 1;
    Reading.requireBounded(line, depth, ++values);
    if (event instanceof AliasEvent alias) {
      Value value = anchors.get(alias.getAnchor());
      if (value == null) {
        throw Reading.error(
            line,
            "the alias " + Refusal.quote(alias.getAnchor()) + " has no complete anchor before it");
      }
      charge(value, depth, line);
      return value;
    }
    String tag =
        event instanceof ScalarEvent scalar
            ? scalar.getTag()
            : ((CollectionStartEvent) event).getTag();
    if (tag != null && !tag.matches("tag:yaml\\.org,2002:(str|int|float|bool|map|seq|timestamp)")) {
      throw Reading.error(
          line,
          "the tag "
              + Refusal.quote(tag)
              + " means nothing here; quote a value that begins with !");
    }
    Value value =
        event instanceof ScalarEvent scalar
            ? scalar(scalar, line)
            : event.is(Event.ID.SequenceStart) ? list(depth, line) : mapping(depth, line);
    String anchor = ((NodeEvent) event).getAnchor();
    if (anchor != null) {
      anchors.put(anchor, value);
    }
    return value;
  }

  /** Counts what an alias stands for as if it were written out. */
  private void charge(Value value, int depth, int line) {
    Reading.requireBounded(line, depth, ++values);
    aliasAllowance -=
        1 + value.text().length() + value.keys().stream().mapToLong(String::length).sum();
    if (aliasAllowance < 0) {
      throw Reading.error(
          line,
          "aliases make the document too large: over "
              + ALIAS_GROWTH
              + " times its size, or "
              + Reading.MAX_CHARACTERS
              + " characters");
    }
    value.children().forEach(child -> charge(child, depth + 1, line));
  }

  private static Value scalar(ScalarEvent scalar, int line) {
    String text = Reading.storable(scalar.getValue(), line);
    if (!scalar.isPlain() || scalar.getTag() != null) {
      return Value.string(text, line);
    }
    return NULLS.contains(text)
        ? new Value(Shape.ABSENT, text, List.of(), List.of(), line)
        : Value.unquoted(text, line);
  }

  private Value list(int depth, int line) {
    List<Value> children = new ArrayList<>();
    while (!parser.checkEvent(Event.ID.SequenceEnd)) {
      children.add(value(depth + 1));
    }
    parser.getEvent();
    return Value.list(children, line);
  }

  private Value mapping(int depth, int line) {
    Map<String, Value> entries = new LinkedHashMap<>();
    List<Value> merged = new ArrayList<>();
    while (!parser.checkEvent(Event.ID.MappingEnd)) {
      boolean merge =
          parser.peekEvent() instanceof ScalarEvent scalar
              && scalar.isPlain()
              && scalar.getValue().equals("<<");
      Value key = value(depth + 1);
      if (key.shape() == Shape.LIST || key.shape() == Shape.MAPPING) {
        throw Reading.error(
            key.line(), "a key must be a single value; quote one that has brackets");
      }
      Value value = value(depth + 1);
      if (merge) {
        merged.addAll(value.shape() == Shape.LIST ? value.children() : List.of(value));
      } else {
        Reading.put(entries, key.text(), value.at(key.line()));
      }
    }
    parser.getEvent();
    for (Value source : merged) {
      if (source.shape() != Shape.MAPPING) {
        throw Reading.error(line, "<< merges keys with values, such as <<: *defaults");
      }
      for (int at = 0; at < source.keys().size(); at++) {
        entries.putIfAbsent(source.keys().get(at), source.children().get(at));
      }
    }
    return Value.mapping(entries, line);
  }
}
