package dev.tallygate.server.console;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.microsoft.playwright.Browser;
import com.microsoft.playwright.BrowserType;
import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Playwright;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.server.fixture.Endpoint.Reply;
import dev.tallygate.server.fixture.TestNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

@EnabledIfSystemProperty(
    named = "tallygate.chromium",
    matches = ".+",
    disabledReason = "needs -Pbrowser")
class ConsoleIT {
  private static final String MARKUP = "<img src=x onerror=alert(1)><i id=injected>";
  private static final AtomicInteger CALLS = new AtomicInteger();

  private static Playwright playwright;
  private static Browser browser;

  private final TestNode node = TestNode.shared();
  private final String team = Endpoint.team("console");
  private final Visit visit = new Visit(browser, node.url());

  @BeforeAll
  static void launch() {
    playwright =
        Playwright.create(
            new Playwright.CreateOptions().setEnv(Map.of("PLAYWRIGHT_SKIP_BROWSER_DOWNLOAD", "1")));
    browser =
        playwright
            .chromium()
            .launch(
                new BrowserType.LaunchOptions()
                    .setExecutablePath(Path.of(System.getProperty("tallygate.chromium"))));
    PlaywrightAssertions.setDefaultAssertionTimeout(30_000);
  }

  @AfterAll
  static void quit() {
    playwright.close();
  }

  @AfterEach
  void nothingWentWrongInThePage() {
    visit.close();
    assertThat(visit.faults()).isEmpty();
  }

  @Test
  void aWrongKeyIsTurnedAwayAndTheRightOneSignsInUntilSigningOut() {
    visit.page().navigate(node.url());
    visit.page().getByLabel("Key").fill("not-a-key");
    visit.button("Sign in").click();
    assertThat(visit.page().locator("[role=alert]")).containsText("key");

    visit.page().getByLabel("Key").fill(node.key());
    visit.button("Sign in").click();
    assertThat(visit.page().locator("h1")).hasText("Overview");
    visit.page().reload();
    visit.button("Sign out").click();
    assertThat(visit.page().locator("h1")).hasText("Sign in to Tallygate");
    assertThat(visit.page().evaluate("sessionStorage.length")).isEqualTo(0);
  }

  @Test
  void aMeterTurnsRedUnderTrafficAndTheNextCallObeysAChangedLimit() {
    limit(team, 10);
    visit.signIn(node.key());
    assertThat(visit.page().url()).doesNotContain(node.key());
    visit.openTeam(team);
    Locator meter = visit.card("calls");
    Locator bar = meter.locator(".gauge i").first();
    assertThat(meter).containsText("Within limit");
    assertThat(bar).hasCSS("background-color", "rgb(34, 168, 108)");

    consume(team, 8).ok();
    assertThat(meter).containsText("Near limit");
    assertThat(bar).hasCSS("background-color", "rgb(239, 176, 23)");
    consume(team, 2).ok();
    assertThat(meter).containsText("Used up");
    assertThat(bar).hasCSS("background-color", "rgb(226, 66, 79)");
    assertThat(consume(team, 1).status()).isEqualTo(403);

    Visit.button(meter, "Change").click();
    visit.dialog().getByLabel("Maximum").fill("lots");
    Visit.button(visit.dialog(), "Review change").click();
    assertThat(visit.dialog().locator("[role=alert]")).containsText("lots");
    visit.dialog().getByLabel("Maximum").fill("1,000");
    Visit.button(visit.dialog(), "Review change").click();
    assertThat(visit.dialog().locator("ins")).hasText("1000");
    assertThat(consume(team, 1).status()).as("before saving").isEqualTo(403);
    visit.confirm("Save", "a larger contract");

    assertThat(consume(team, 990).status()).isEqualTo(200);
    assertThat(consume(team, 1).status()).isEqualTo(403);
    assertThat(meter).containsText("1,000 of 1,000");
  }

  @Test
  void liftingASuspensionLetsTheNextCallThrough() {
    suspend(team, "A loop.");
    assertThat(consume(team, 1).json().get("code").asText()).isEqualTo("anomaly_detected");

    visit.signIn(node.key());
    visit.open("review?tab=suspensions");
    Visit.button(visit.row(team), "Lift").click();
    visit.confirm("Lift", "a false alarm");

    assertThat(consume(team, 1).status()).isEqualTo(200);
    assertThat(visit.row(team)).hasCount(0);
  }

  @Test
  void markupInNamesDimensionsAndReasonsStaysText() throws IOException {
    String marked = "=" + team + " \"a/b?c#d&e%\" " + MARKUP;
    limit(marked, 5);
    node.post(
            "/v1/consume",
            """
        {"id": %2$s, "team": %1$s, "user": %2$s, "dimensions": {"model": %2$s}, "quantities": {"requests": 1, "cost": "2.5"}}"""
                .formatted(json(marked), json(MARKUP)))
        .ok();
    suspend(marked, MARKUP);
    node.post("/v1/sync", "{}").ok();

    visit.signIn(node.key());
    visit.open("teams");
    visit.page().getByLabel("Find a team").fill(marked);
    visit.row(marked).locator("a").click();
    assertThat(visit.page().locator("h1")).hasText(marked);
    assertThat(visit.card("calls")).containsText("1 of 5");
    assertThat(visit.page().locator("[role=alert]")).containsText(MARKUP);
    for (String card :
        List.of("Cost by model", "Cost by user", "Recent activity", "Upcoming changes")) {
      assertThat(visit.card(card)).containsText(MARKUP);
    }
    assertThat(visit.page().locator("main img, #injected")).hasCount(0);

    String csv =
        Files.readString(
            visit.page().waitForDownload(() -> visit.button("Download CSV").click()).path());
    assertThat(csv)
        .startsWith("\uFEFFday,team,user,metric,value\r\n")
        .contains(",\"'" + marked.replace("\"", "\"\"") + "\",\"\",\"cost\",2.5\r\n");

    visit.open("review?tab=suspensions");
    assertThat(visit.row(marked).locator(".wide")).hasText(MARKUP);
    Visit.button(visit.row(marked), "Lift").click();
    visit.confirm("Lift", MARKUP);
    visit.open("policy?tab=history");
    assertThat(visit.card("History")).containsText(MARKUP);
    assertThat(visit.page().locator("main img, #injected")).hasCount(0);
  }

  @Test
  void theContentPolicyWouldStopMarkupThatSlippedThrough() {
    assertThat(node.as(null).get("/console/").header("Content-Security-Policy"))
        .contains("default-src 'none'", "script-src 'self';")
        .doesNotContain("unsafe");
    visit.signIn(node.key());

    assertThatThrownBy(() -> visit.page().evaluate("document.body.innerHTML = '<b>markup</b>'"))
        .hasMessageContaining("TrustedHTML");
    visit
        .page()
        .waitForCondition(() -> visit.faults().removeIf(fault -> fault.contains("TrustedHTML")));
  }

  @Test
  void aTeamsKeySeesItsOwnUsageAndCanAppealAndAskForMore() {
    String other = Endpoint.team("console-other");
    limit(team, 3);
    limit(other, 77);
    consume(other, 70).ok();
    node.post(
        "/v1/consume",
        "{\"id\": \"too-much\", \"team\": \"" + team + "\", \"quantities\": {\"requests\": 4}}");
    JsonNode key =
        node.post(
                "/v1/keys",
                "{\"name\": \""
                    + team
                    + "\", \"roles\": [\"team_admin\"], \"team\": \""
                    + team
                    + "\"}")
            .ok();

    visit.signIn(key.get("secret").asText());
    visit.openTeam(other);
    assertThat(visit.page().locator("h1")).hasText(team);
    assertThat(visit.card("calls")).containsText("0 of 3");
    assertThat(visit.page().locator(".side nav a"))
        .hasText(new String[] {"Usage", "Review", "Reports"});
    assertEveryPartLoads();
    visit.button("Request more").click();
    visit.confirm("Send request", "launch day");
    visit.card("Recent activity").getByText("too-much").click();
    visit.button("Appeal").click();
    visit.confirm("Send appeal", "it was one call");

    try (Visit operator = new Visit(browser, node.url())) {
      operator.signIn(node.key());
      operator.open("review?tab=appeals");
      Visit.button(operator.row(team), "Grant").click();
      operator.confirm("Grant", "agreed");
      operator.open("policy?tab=overrides");
      Visit.button(operator.row(team), "Approve").click();
      operator.confirm("Approve", "agreed");
      assertThat(operator.faults()).isEmpty();
    }
    assertThat(node.get("/v1/appeals?team=" + team).ok().at("/appeals/0/status").asText())
        .isEqualTo("granted");
    assertThat(consume(team, 6).status()).isEqualTo(200);

    node.delete("/v1/keys/" + key.get("id").asText()).ok();
    assertThat(visit.page().locator("[role=alert]")).containsText("no longer accepts your key");
  }

  @Test
  void anEditIsCheckedByLineSavedAndRolledBack() {
    limit(team, 1);
    long before = node.get("/v1/policy/history").ok().at("/versions/0/version").asLong();
    visit.signIn(node.key());
    visit.openTeam(team);
    visit.button("Edit").click();
    Locator yaml = visit.dialog().getByLabel("YAML");
    yaml.fill("limits:\n  calls: {metric: reqests, max: 2, window: 24h, sliding: true}\n");
    Visit.button(visit.dialog(), "Review change").click();
    assertThat(visit.dialog().locator("[role=alert]")).containsText("requests");
    assertThat(
            (String)
                yaml.evaluate("area => area.value.slice(area.selectionStart, area.selectionEnd)"))
        .startsWith("  calls:");

    yaml.fill(yaml.inputValue().replace("reqests", "requests"));
    Visit.button(visit.dialog(), "Review change").click();
    visit.confirm("Save", "twice as many");
    assertThat(visit.card("calls")).containsText("0 of 2");

    visit.open("policy?tab=history");
    Visit.button(visit.page().locator("tr:has(b:text-is('" + before + "'))"), "Roll back").click();
    visit.confirm("Save", "a mistake");
    assertThat(consume(team, 2).status()).isEqualTo(403);
  }

  @Test
  void whatIfNamesTheTeamAndLimitAndSavesNothing() {
    consume(team, 4).ok();
    consume(team, 4).ok();
    node.post("/v1/sync", "{}").ok();
    visit.signIn(node.key());
    visit.open("policy?tab=file");
    visit
        .page()
        .getByLabel("YAML")
        .fill(
            "teams:\n  "
                + team
                + ":\n    limits:\n      tight: {metric: requests, max: 5, window: 24h, sliding: true}\n");
    visit.page().getByLabel("Days to replay").selectOption("1");
    visit.button("What if?").click();

    assertThat(visit.row(team)).containsText(Pattern.compile("tight.*1 of 2"));
    assertThat(visit.card("What would have happened")).containsText("not in the ledger");
    assertThat(consume(team, 4).status()).isEqualTo(200);
  }

  @Test
  void everyPageLoadsAndFitsAPhone() {
    limit(team, 5);
    consume(team, 1).ok();
    visit.page().setViewportSize(375, 740);
    visit.signIn(node.key());
    for (String address :
        List.of(
            "overview",
            "teams",
            "teams?team=" + team,
            "teams?team=" + team + "&user=u1",
            "policy",
            "review",
            "reports")) {
      visit.open(address);
      assertEveryPartLoads();
      for (Locator tab : visit.page().locator(".tabs a").all()) {
        tab.click();
        assertThat(tab).hasAttribute("aria-current", "page");
        assertEveryPartLoads();
      }
    }
  }

  private void assertEveryPartLoads() {
    assertThat(visit.page().locator(".loading")).hasCount(0);
    assertThat(visit.page().locator(".problem .notice").allTextContents())
        .as(visit.page().url())
        .isEmpty();
    assertThat(visit.page().evaluate("document.documentElement.scrollWidth - innerWidth"))
        .as("overflow of " + visit.page().url())
        .isEqualTo(0);
  }

  private void limit(String of, int max) {
    node.put(
            "/v1/teams/" + Visit.escape(of),
            "{\"limits\": {\"calls\": {\"metric\": \"requests\", \"max\": "
                + max
                + ", \"window\": \"24h\", \"sliding\": true}}}")
        .ok();
  }

  private void suspend(String of, String reason) {
    node.put(
            "/v1/adjustments/" + team,
            "{\"kind\": \"suspension\", \"team\": "
                + json(of)
                + ", \"reason\": "
                + json(reason)
                + "}")
        .ok();
  }

  private Reply consume(String of, int requests) {
    return node.post(
        "/v1/consume",
        "{\"id\": \"call-"
            + CALLS.incrementAndGet()
            + "\", \"team\": "
            + json(of)
            + ", \"quantities\": {\"requests\": "
            + requests
            + "}}");
  }

  private static String json(String text) {
    return new TextNode(text).toString();
  }
}
