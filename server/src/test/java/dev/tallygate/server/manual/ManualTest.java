package dev.tallygate.server.manual;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tallygate.server.fixture.Checkout;
import dev.tallygate.server.fixture.Commands;
import dev.tallygate.server.fixture.Endpoint;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What can be checked of the manual without a server. */
class ManualTest {
  private static final Pattern LINK = Pattern.compile("]\\((?!https?:)([^)#]*)(?:#([^)]+))?\\)");

  @Test
  void everyCommandParsesAndEachIsShownSomewhere() {
    List<String> shown =
        Page.all().stream()
            .flatMap(page -> page.blocks("sh.*").stream())
            .flatMap(script -> Commands.parse(script).stream())
            .toList();
    assertThat(
            Commands.all()
                .map(command -> command.getCommandSpec().qualifiedName())
                .filter(name -> name.split(" ").length == 2)
                .filter(name -> shown.stream().noneMatch(call -> call.startsWith(name))))
        .isEmpty();
  }

  @Test
  void everyPolicyPassesTheCheck(@TempDir Path directory) {
    assertThat(Page.all().stream().flatMap(page -> page.blocks("yaml policy").stream()))
        .isNotEmpty()
        .allSatisfy(
            policy -> {
              Endpoint.Result check =
                  Endpoint.command(
                      Map.of(),
                      "policy",
                      "check",
                      Files.writeString(directory.resolve("policy.yaml"), policy).toString());
              assertThat(check.exit()).as(check.err()).isZero();
            });
  }

  @Test
  void everyLinkLeadsSomewhere() {
    assertThat(
            Page.all().stream()
                .flatMap(
                    page ->
                        LINK.matcher(page.prose())
                            .results()
                            .filter(link -> !exists(page, link))
                            .map(link -> page + link.group())))
        .isEmpty();
  }

  @Test
  void theReadmeListsEveryPage() {
    List<Page> pages = Page.all();
    assertThat(
            pages.stream()
                .skip(1)
                .map(page -> "docs/" + page)
                .filter(link -> !pages.get(0).text().contains(link)))
        .isEmpty();
  }

  private static boolean exists(Page page, MatchResult link) {
    Path target = link.group(1).isEmpty() ? page.file() : page.file().resolveSibling(link.group(1));
    return Files.exists(target)
        && (link.group(2) == null
            || Checkout.read(target)
                .lines()
                .filter(line -> line.startsWith("#"))
                .anyMatch(
                    heading ->
                        heading
                            .toLowerCase(Locale.ROOT)
                            .replaceAll("[^\\w -]", "")
                            .strip()
                            .replace(' ', '-')
                            .equals(link.group(2))));
  }
}
