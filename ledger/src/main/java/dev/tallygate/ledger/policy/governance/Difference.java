package dev.tallygate.ledger.policy.governance;

import dev.tallygate.ledger.policy.document.ItemKey;
import dev.tallygate.ledger.policy.document.PolicyFile;
import dev.tallygate.ledger.policy.document.PolicyState;
import dev.tallygate.ledger.policy.document.Rewrite;
import dev.tallygate.ledger.policy.document.Section;
import dev.tallygate.ledger.policy.watch.AlertSection;
import dev.tallygate.ledger.syntax.Node;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One value that a change sets or deletes, fit to be shown: short, and without secrets.
 *
 * @param before JSON text; empty if there was nothing
 * @param after empty if it is deleted
 */
public record Difference(String path, String before, String after) {
  private static final int MAX_SHOWN = 2_000;
  private static final int IN_SUMMARY = 3;
  private static final int MAX_IN_SUMMARY = 100;

  /** A webhook's address often holds a token. */
  private static final Set<String> SECRET_KEYS =
      Stream.concat(AlertSection.SECRET_KEYS.stream(), Stream.of("webhook", "hash"))
          .collect(Collectors.toUnmodifiableSet());

  /** The first differences of these rewrites, each at the deepest key that both sides have. */
  public static List<Difference> of(Stream<Rewrite> rewrites, int most) {
    List<Difference> found = new ArrayList<>();
    rewrites
        .limit(most)
        .forEach(
            rewrite ->
                compare(
                    node(rewrite.key(), rewrite.before()),
                    node(rewrite.key(), rewrite.after()),
                    rewrite.key().section() == Section.KEYS || PolicyFile.isSecret(rewrite.key()),
                    found));
    return List.copyOf(found.subList(0, Math.min(most, found.size())));
  }

  /** One line for the history. */
  public static String summary(PolicyState.Change change) {
    List<Difference> first = of(change.rewrites(), IN_SUMMARY + 1);
    String shown =
        first.stream()
            .limit(IN_SUMMARY)
            .map(Difference::sentence)
            .collect(Collectors.joining("; "));
    int items = change.written().size();
    return first.size() <= IN_SUMMARY
        ? shown
        : shown + "; and more, in " + items + (items == 1 ? " item" : " items");
  }

  private String sentence() {
    if (after.isEmpty()) {
      return "deleted " + path;
    }
    boolean brief = before.length() + after.length() <= MAX_IN_SUMMARY;
    return before.isEmpty()
        ? "added " + path
        : "changed " + path + (brief ? " from " + before + " to " + after : "");
  }

  private static Node node(ItemKey key, @Nullable String json) {
    return (json == null ? Node.ABSENT : Node.stored(json)).under(key.path());
  }

  private static void compare(Node before, Node after, boolean secrets, List<Difference> found) {
    if (before.isMapping() && after.isMapping()) {
      Stream.concat(after.entries().stream(), before.entries().stream())
          .map(Node::key)
          .distinct()
          .forEach(key -> compare(before.get(key), after.get(key), secrets, found));
    } else if (!before.sameAs(after)) {
      found.add(new Difference(after.path(), shown(before, secrets), shown(after, secrets)));
    }
  }

  private static String shown(Node value, boolean secrets) {
    String json = !value.isPresent() ? "" : (secrets ? masked(value) : value).toJson();
    int length = json.codePointCount(0, json.length());
    return length <= MAX_SHOWN
        ? json
        : json.substring(0, json.offsetByCodePoints(0, MAX_SHOWN))
            + "... ("
            + length
            + " characters)";
  }

  private static Node masked(Node value) {
    Node masked =
        value.isScalar() && SECRET_KEYS.contains(value.key()) ? Node.of("(secret)") : value;
    if (value.isMapping()) {
      for (Node entry : value.entries()) {
        masked = masked.with(entry.key(), masked(entry));
      }
    }
    return masked;
  }
}
