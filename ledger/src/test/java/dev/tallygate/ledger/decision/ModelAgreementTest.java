package dev.tallygate.ledger.decision;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tallygate.ledger.amount.Amount;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/** Random calls, clock moves and policy changes, decided by the rules and by {@link NaiveModel}. */
class ModelAgreementTest {
  private static final List<String> METRICS = List.of("requests", "llm_tokens");

  private final Scene scene = new Scene();
  private final NaiveModel model = new NaiveModel();
  private final Map<String, NaiveModel.Use> unsettled = new TreeMap<>();
  private Random random;
  private int allowed;
  private int denied;

  @Property(tries = 150, seed = "20260301", shrinking = ShrinkingMode.OFF)
  void theyAgreeOnEveryDecision(@ForAll long seed) {
    new ModelAgreementTest().run(seed);
  }

  private void run(long seed) {
    random = new Random(seed);
    model.zone = ZoneId.of(pick(List.of("UTC", "Asia/Tokyo", "America/New_York")));
    scene.at(pick(List.of("2026-02-27T00:00:00Z", "2026-03-07T00:00:00Z", "2026-10-30T00:00:00Z")));
    changePolicy();
    for (int step = 0; step < 300; step++) {
      scene.as(pick(List.of("a", "b"))).in("agent", pick(List.of("x", "y")));
      String id = "id-" + step;
      switch (random.nextInt(20)) {
        case 0 -> changePolicy();
        case 1, 2, 3 ->
            scene.now +=
                random.nextLong(pick(List.of(20_000L, 400_000L, 5_000_000L, 150_000_000L)));
        case 4 -> scene.commit();
        case 5 -> report(id);
        case 6 -> reverse();
        case 7, 8, 9 -> end();
        case 10, 11, 12 -> admit(id, true);
        default -> admit(id, false);
      }
    }
    for (String metric : METRICS) {
      assertThat(scene.billed(metric))
          .isEqualTo(
              Amount.of(model.billed.values().stream().mapToLong(use -> use.of(metric)).sum()));
    }
    assertThat(List.of(allowed, denied)).as("both answers came up").allMatch(count -> count > 0);
  }

  /**
   * Calendar limits come and go. Other windows are only switched, since they know no usage from
   * before they were made.
   */
  private void changePolicy() {
    List<NaiveModel.Rule> rules =
        new ArrayList<>(
            List.of(
                rule("requests", "sliding", "user", "", 20),
                rule("requests", "fixed", "", "", 40),
                rule("llm_tokens", "day", "agent", "", 120),
                rule("llm_tokens", "hour", "", "x", 60),
                rule("llm_tokens", "call", "", "", 12),
                rule(NaiveModel.SLOT, "none", "", "", 4)));
    for (String window : List.of("hour", "day", "week", "month")) {
      if (random.nextBoolean()) {
        rules.add(rule(pick(METRICS), window, pick(List.of("", "user")), "", 300));
      }
    }
    model.rules = rules;
    model.stake = pick(List.of(0L, 999L, 1_000L, 5_000L));
    scene.team(
        "timezone: "
            + model.zone
            + ", stake: "
            + model.stake
            + ", limits: {"
            + rules.stream().map(ModelAgreementTest::yaml).collect(Collectors.joining(", "))
            + "}");
  }

  private NaiveModel.Rule rule(
      String metric, String window, String per, String onlyAgent, long most) {
    return new NaiveModel.Rule(
        String.join("-", metric, window, per, onlyAgent, "limit"),
        metric,
        window,
        per,
        onlyAgent,
        most / 4 + random.nextLong(most),
        random.nextInt(6) > 0,
        random.nextInt(6) > 0);
  }

  private static String yaml(NaiveModel.Rule rule) {
    String window =
        switch (rule.window()) {
          case "none" -> "";
          case "fixed" -> ", window: 10m";
          case "sliding" -> ", window: 10m, sliding: true";
          default -> ", window: " + rule.window();
        };
    return rule.name()
        + ": {metric: "
        + rule.metric()
        + ", max: "
        + rule.max()
        + window
        + ", enabled: "
        + rule.enabled()
        + (rule.hard() ? "" : ", mode: soft")
        + (rule.per().isEmpty() ? "" : ", per: " + rule.per())
        + (rule.onlyAgent().isEmpty() ? "" : ", where: {agent: " + rule.onlyAgent() + "}")
        + "}";
  }

  private void admit(String id, boolean reserving) {
    NaiveModel.Use call = use(scene.now, reserving ? random.nextInt(2) : 0);
    Decision checked = scene.check(quantities(call));
    List<String> standings =
        checked.standings().stream()
            .map(
                each ->
                    each.limit().name()
                        + " "
                        + each.used()
                        + "+"
                        + each.reserved()
                        + "/"
                        + each.max())
            .sorted()
            .toList();
    assertThat(checked.allowed() + " " + standings).as("%s", call).isEqualTo(model.decide(call));

    long ttl = 1 + random.nextInt(7_200);
    Supplier<Decision> send =
        () ->
            reserving
                ? scene.reserve(id, ttl, quantities(call))
                : scene.consumeAs(id, quantities(call));
    assertThat(send.get().allowed()).isEqualTo(checked.allowed());
    assertThat(send.get().duplicate()).as("sent again").isEqualTo(checked.allowed());
    if (!checked.allowed()) {
      denied++;
      return;
    }
    allowed++;
    if (reserving) {
      model.holds.put(id, new NaiveModel.Hold(call, scene.now + ttl * 1000));
      unsettled.put(id, call);
    } else {
      model.billed.put(id, call);
    }
  }

  private void end() {
    if (unsettled.isEmpty()) {
      return;
    }
    String id = pick(List.copyOf(unsettled.keySet()));
    scene.expire(pick(List.copyOf(unsettled.keySet())));
    model.holds.remove(id);
    if (random.nextInt(4) == 0) {
      scene.release(id);
    } else {
      NaiveModel.Use asked = unsettled.remove(id);
      long tokens = random.nextInt(30);
      scene.settle(id, "llm_tokens", tokens);
      model.billed.put(
          id,
          new NaiveModel.Use(
              asked.user(),
              asked.agent(),
              asked.time(),
              Map.of("requests", asked.of("requests"), "llm_tokens", tokens)));
    }
  }

  private void report(String id) {
    NaiveModel.Use use =
        use(
            scene.now
                + 600_000
                - random.nextLong(pick(List.of(1_200_000L, 90_000_000L, 4_000_000_000L))),
            0);
    scene.report(id, use.time(), quantities(use));
    model.billed.put(id, use);
  }

  private void reverse() {
    if (!model.billed.isEmpty()) {
      String id = pick(model.billed.keySet().stream().sorted().toList());
      scene.reverse(id);
      model.billed.remove(id);
    }
  }

  private NaiveModel.Use use(long time, long slots) {
    return new NaiveModel.Use(
        scene.user,
        scene.dimensions.get("agent"),
        time,
        Map.of(
            "requests",
            random.nextLong(4),
            "llm_tokens",
            random.nextLong(14),
            NaiveModel.SLOT,
            slots));
  }

  private static Object[] quantities(NaiveModel.Use use) {
    return use.amounts().entrySet().stream()
        .<Object>flatMap(entry -> Stream.of(entry.getKey(), entry.getValue()))
        .toArray();
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
