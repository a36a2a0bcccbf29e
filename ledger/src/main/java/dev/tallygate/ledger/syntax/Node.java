package dev.tallygate.ledger.syntax;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.refusal.Spelling;
import dev.tallygate.ledger.syntax.Value.Shape;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A place in a document, which may be empty. Every reader refuses what it cannot read, with the
 * line, the path and a hint; {@link #or} gives the default for a place that may be left out.
 */
public final class Node {
  public static final Node ABSENT = new Node(Value.absent(0), null, "");
  public static final Node EMPTY = new Node(Value.mapping(Map.of(), 0), null, "");

  private static final Pattern PLAIN_KEY = Pattern.compile("[\\w.:/@-]{1,80}");
  private static final Pattern THOUSANDS = Pattern.compile("[0-9]{3}");
  private static final int MAX_TEXT = 4096;
  private static final int MAX_LISTED = 30;

  private final Value value;
  private final @Nullable Node parent;
  private final String key;

  private Node(Value value, @Nullable Node parent, String key) {
    this.value = value;
    this.parent = parent;
    this.key = key;
  }

  /** Reads YAML or JSON that a user wrote. */
  public static Node parse(String text) {
    return root(Reading.any(text));
  }

  /** Reads what {@link #toJson} wrote. Errors about it name no line. */
  public static Node stored(String json) {
    return root(Reading.stored(json));
  }

  /** A tree of maps, collections and nodes, with anything else as its text; nulls are left out. */
  public static Node of(@Nullable Object tree) {
    return root(valueOf(tree));
  }

  private static Node root(Value value) {
    return new Node(value, null, "");
  }

  private static Value valueOf(@Nullable Object tree) {
    if (tree == null) {
      return Value.absent(0);
    } else if (tree instanceof Node node) {
      return node.value;
    } else if (tree instanceof String text) {
      return Value.string(text, 0);
    } else if (tree instanceof Collection<?> list) {
      return Value.list(list.stream().map(Node::valueOf).toList(), 0);
    } else if (tree instanceof Map<?, ?> map) {
      Map<String, Value> entries = new LinkedHashMap<>();
      map.forEach((name, child) -> entries.put(String.valueOf(name), valueOf(child)));
      entries.values().removeIf(child -> child.shape() == Shape.ABSENT);
      return Value.mapping(entries, 0);
    }
    return Value.unquoted(tree instanceof Enum<?> choice ? word(choice) : tree.toString(), 0);
  }

  public boolean isPresent() {
    return value.shape() != Shape.ABSENT;
  }

  public boolean isMapping() {
    return value.shape() == Shape.MAPPING;
  }

  public boolean isList() {
    return value.shape() == Shape.LIST;
  }

  public boolean isScalar() {
    return value.shape() == Shape.STRING || value.shape() == Shape.LITERAL;
  }

  /** Whether this is the given word, in any case. */
  public boolean is(String word) {
    return isScalar() && value.text().strip().equalsIgnoreCase(word);
  }

  /** The key under which this stands in its mapping. */
  public String key() {
    return key;
  }

  /**
   * Its key as a value in the same place, for mappings whose keys are numbers or names to check.
   */
  public Node keyAsValue() {
    return new Node(Value.string(key, value.line()), parent, key);
  }

  /** The place under a key of this mapping; it is empty if either is missing. */
  public Node get(String name) {
    int at = mapping().keys().indexOf(name);
    return new Node(at < 0 ? Value.absent(value.line()) : value.children().get(at), this, name);
  }

  /**
   * The values of this mapping in their written order, each with its {@link #key}; none if empty.
   */
  public List<Node> entries() {
    List<Node> entries = new ArrayList<>(mapping().keys().size());
    for (int at = 0; at < value.keys().size(); at++) {
      entries.add(new Node(value.children().get(at), this, value.keys().get(at)));
    }
    return entries;
  }

  /** The elements of this list; none if empty. A lone scalar is a list of one. */
  public List<Node> elements() {
    if (isScalar()) {
      return List.of(this);
    }
    if (isMapping()) {
      throw error("must be a list, such as [a, b], not keys with values");
    }
    List<Node> elements = new ArrayList<>(value.children().size());
    for (Value child : value.children()) {
      elements.add(new Node(child, this, Integer.toString(elements.size())));
    }
    return elements;
  }

  private Value mapping() {
    if (isPresent() && !isMapping()) {
      throw error(
          "must be keys with values, such as {key: value}, not "
              + (isList() ? "a list" : Refusal.quote(value.text())));
    }
    return value;
  }

  /** Refuses any key but these. */
  public Node only(String... known) {
    return only(Arrays.asList(known));
  }

  public Node only(Collection<String> known) {
    for (String name : mapping().keys()) {
      if (known.contains(name)) {
        continue;
      }
      if (THOUSANDS.matcher(name).matches()) {
        throw get(name)
            .error("unknown key; a comma ends a value, so write numbers as 100000 or 100_000");
      }
      throw get(name)
          .error(
              "unknown key; "
                  + (name.contains(":") ? "put a space after the colon" : hint(name, known)));
    }
    return this;
  }

  /** Names the nearest of the known words, and lists them if they are few. */
  public static String hint(String written, Collection<String> known) {
    return Spelling.nearest(written, known)
        .map(
            nearest ->
                "did you mean "
                    + Refusal.quote(nearest)
                    + "?"
                    + (known.size() > 1 && known.size() <= MAX_LISTED
                        ? " Known: " + String.join(", ", known)
                        : ""))
        .orElse("there are none to choose from");
  }

  /** Reads this place, or gives the fallback if it is empty. */
  public <T extends @Nullable Object> T or(T fallback, Function<Node, T> reader) {
    return isPresent() ? reader.apply(this) : fallback;
  }

  /** Reads this place, or gives null if it is empty. */
  public <T> @Nullable T orNull(Function<Node, T> reader) {
    return isPresent() ? reader.apply(this) : null;
  }

  public String text() {
    if (!isScalar()) {
      throw error(
          isPresent()
              ? "must be a single value, not " + (isList() ? "a list" : "keys with values")
              : "is required");
    }
    if (value.text().length() > MAX_TEXT) {
      throw error("has " + value.text().length() + " characters; the most is " + MAX_TEXT);
    }
    return value.text();
  }

  /** A mapping of single values. */
  public Map<String, String> texts() {
    Map<String, String> texts = new LinkedHashMap<>();
    entries().forEach(entry -> texts.put(entry.key, entry.text()));
    return Map.copyOf(texts);
  }

  public boolean bool() {
    return read(Scalars::bool);
  }

  /** An exact decimal that is not negative. */
  public Amount amount() {
    return read(Scalars::amount);
  }

  /** An exact decimal from 0 to 1, which may be written as a percentage. */
  public Amount share() {
    return read(Scalars::share);
  }

  public int integer(int lowest, int highest) {
    return read(text -> Scalars.integer(text, lowest, highest));
  }

  /** Milliseconds, written like {@code 90s}, {@code 10m}, {@code 4h} or {@code 30d}. */
  public long duration() {
    return read(Scalars::duration);
  }

  /** Epoch milliseconds, written as an RFC 3339 time or as a date, which begins at midnight UTC. */
  public long instant() {
    return read(Scalars::instant);
  }

  /** One of an enum's constants, in any case. */
  public <E extends Enum<E>> E choice(Class<E> type) {
    List<E> choices = List.of(type.getEnumConstants());
    return choices.stream()
        .filter(choice -> is(choice.name()))
        .findFirst()
        .orElseThrow(
            () ->
                error(
                    Refusal.quote(text())
                        + " is not possible here; "
                        + hint(text(), choices.stream().map(Node::word).toList())));
  }

  private static String word(Enum<?> choice) {
    return choice.name().toLowerCase(Locale.ROOT);
  }

  private <T> T read(Function<String, T> reader) {
    try {
      return reader.apply(text().strip());
    } catch (IllegalArgumentException e) {
      throw error(String.valueOf(e.getMessage()));
    }
  }

  /** A refusal that says where the problem is. */
  public Refusal error(String problem) {
    return Reading.error(value.line(), path() + ": " + problem);
  }

  /** Runs a check that names this place by {@link #path}, and adds the line to its refusal. */
  public <T> T checked(Supplier<T> check) {
    try {
      return check.get();
    } catch (Refusal e) {
      throw Reading.error(value.line(), e.getMessage());
    }
  }

  /** Such as {@code plans.free.limits.rpm}. */
  public String path() {
    if (parent == null) {
      return "policy";
    }
    if (parent.isList()) {
      return parent.path() + "[" + key + "]";
    }
    String name = PLAIN_KEY.matcher(key).matches() ? key : Refusal.quote(key);
    return parent.parent == null ? name : parent.path() + "." + name;
  }

  /** The same value, named in errors as if it stood under these keys. */
  public Node under(List<String> path) {
    Node above = EMPTY;
    for (int at = 0; at < path.size(); at++) {
      above = new Node(at == path.size() - 1 ? value : EMPTY.value, above, path.get(at));
    }
    return path.isEmpty() ? root(value) : above;
  }

  /** This mapping with one key set to {@link #of} the child, or removed if that is empty. */
  public Node with(String name, @Nullable Object child) {
    Map<String, Value> entries = new LinkedHashMap<>();
    entries().forEach(entry -> entries.put(entry.key, entry.value));
    Value added = valueOf(child);
    if (added.shape() == Shape.ABSENT) {
      entries.remove(name);
    } else {
      entries.put(name, added);
    }
    return new Node(Value.mapping(entries, value.line()), parent, key);
  }

  /** Whether both say the same, whatever their quoting and the order of their keys. */
  public boolean sameAs(Node other) {
    return Writing.canonical(value).equals(Writing.canonical(other.value));
  }

  public String toJson() {
    return Writing.json(value);
  }

  public String toYaml() {
    return Writing.yaml(value);
  }
}
