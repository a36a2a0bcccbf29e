package dev.tallygate.server.local;

import dev.tallygate.ingest.file.TextFile;
import dev.tallygate.ledger.policy.document.Policies;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.syntax.Node;
import dev.tallygate.v1.PolicyDocument;
import java.nio.charset.Charset;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The text of a user's policy file, however it was saved. */
public record PolicyText(String file, String text) {
  /** What {@code policy show} begins with, by which {@code apply} notices changes made since. */
  private static final Pattern HEADER =
      Pattern.compile("\\A\\s*# Policy version \\d+, etag (\\w+)");

  public static PolicyText read(String file, @Nullable Charset encoding) {
    return new PolicyText(file, TextFile.read(file, encoding));
  }

  public static String header(PolicyDocument shown) {
    return "# Policy version " + shown.getVersion() + ", etag " + shown.getEtag();
  }

  public String name() {
    return file.equals("-") ? "standard input" : file;
  }

  /** Empty unless the file came from {@code policy show}. */
  public String etag() {
    Matcher header = HEADER.matcher(text);
    return header.find() ? header.group(1) : "";
  }

  /** Its content, once that is known to be a valid policy. */
  public Node checked() {
    return naming(
        () -> {
          Policies.parse(text, 0);
          return Node.parse(text);
        });
  }

  /** Runs something that reads the text, and puts the file's name before the line of its error. */
  public <T> T naming(Supplier<T> reader) {
    try {
      return reader.get();
    } catch (Refusal e) {
      throw e.kind() == Refusal.Kind.INVALID
          ? Refusal.invalid(e.code(), name() + ": " + e.getMessage())
          : e;
    }
  }
}
