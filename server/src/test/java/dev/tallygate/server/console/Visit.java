package dev.tallygate.server.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.microsoft.playwright.Browser;
import com.microsoft.playwright.BrowserContext;
import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.options.AriaRole;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.List;

/**
 * One person's time in the console. It notes script errors, policy violations and outside requests.
 */
final class Visit implements AutoCloseable {
  private final List<String> faults = new ArrayList<>();
  private final BrowserContext context;
  private final Page page;
  private final String url;

  Visit(Browser browser, String url) {
    this.url = url;
    context = browser.newContext();
    page = context.newPage();
    page.onPageError(faults::add);
    page.onConsoleMessage(
        message -> {
          // The browser logs every 4xx, and the pages expect some of them.
          if (message.type().equals("error")
              && !message.text().startsWith("Failed to load resource")) {
            faults.add(message.text());
          }
        });
    page.onRequest(
        request -> {
          if (!request.url().startsWith(url + "/") && !request.url().startsWith("blob:")) {
            faults.add("request to " + request.url());
          }
        });
  }

  Page page() {
    return page;
  }

  List<String> faults() {
    return faults;
  }

  /** Follows a signed-in link. */
  void signIn(String key) {
    page.navigate(url + "/console/#key=" + escape(key));
    button("Sign out").waitFor();
  }

  void open(String address) {
    page.navigate(url + "/console/#/" + address);
  }

  void openTeam(String team) {
    open("teams?team=" + escape(team));
  }

  /** A card or a meter, by its title. */
  Locator card(String title) {
    return page.locator(".card")
        .and(page.getByLabel(title, new Page.GetByLabelOptions().setExact(true)));
  }

  Locator row(String text) {
    return page.locator("main tr").filter(new Locator.FilterOptions().setHasText(text));
  }

  /** The dialog on top. */
  Locator dialog() {
    return page.locator("dialog").last();
  }

  Locator toast() {
    return page.locator("#toasts");
  }

  Locator button(String label) {
    return button(page.locator("#app"), label);
  }

  static Locator button(Locator within, String label) {
    return within.getByRole(
        AriaRole.BUTTON, new Locator.GetByRoleOptions().setName(label).setExact(true));
  }

  /** Gives the reason that a dialog asks for, confirms, and waits until it is done. */
  void confirm(String label, String reason) {
    dialog().getByLabel("Reason").fill(reason);
    button(dialog(), label).click();
    page.waitForCondition(() -> page.locator("dialog").count() == 0);
  }

  static String escape(String text) {
    return URLEncoder.encode(text, UTF_8).replace("+", "%20");
  }

  @Override
  public void close() {
    context.close();
  }
}
