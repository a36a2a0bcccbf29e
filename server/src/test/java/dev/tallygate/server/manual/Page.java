package dev.tallygate.server.manual;

import dev.tallygate.server.fixture.Checkout;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A page of the manual. */
record Page(Path file, String text) {
  private static final Pattern BLOCK = Pattern.compile("(?ms)^```([^\\n]*)\\n(.*?)^```$");

  static List<Page> all() {
    return Stream.concat(
            Stream.of(Checkout.ROOT.resolve("README.md")), Checkout.files("docs", ".md").stream())
        .map(file -> new Page(file, Checkout.read(file)))
        .toList();
  }

  /** The code blocks whose opening fence has words that match. */
  List<String> blocks(String fence) {
    return BLOCK
        .matcher(text)
        .results()
        .filter(block -> block.group(1).strip().matches(fence))
        .map(block -> block.group(2))
        .toList();
  }

  String prose() {
    return BLOCK.matcher(text).replaceAll("");
  }

  @Override
  public String toString() {
    return file.getFileName().toString();
  }
}
