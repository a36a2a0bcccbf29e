package dev.tallygate.ledger.policy.document;

import dev.tallygate.ledger.access.Priority;
import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.policy.AnswerSettings;
import dev.tallygate.ledger.policy.Cap;
import dev.tallygate.ledger.policy.DynamicSettings;
import dev.tallygate.ledger.policy.DynamicSettings.Range;
import dev.tallygate.ledger.policy.Metric;
import dev.tallygate.ledger.policy.Metrics;
import dev.tallygate.ledger.policy.OverrideSettings;
import dev.tallygate.ledger.policy.ReservationSettings;
import dev.tallygate.ledger.policy.Settings;
import dev.tallygate.ledger.policy.watch.AbuseSection;
import dev.tallygate.ledger.policy.watch.AlertSection;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.syntax.Node;
import dev.tallygate.ledger.window.Period;
import dev.tallygate.ledger.window.Window;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** Reads the top-level keys that hold for all teams. */
final class SettingsSection {
  /** In the order in which they are written out. */
  static final List<String> KEYS =
      List.of(
          "default_plan",
          "currency",
          "enforce",
          "user_overrides",
          "retention",
          "max_time_ahead",
          "max_distinct_values",
          "unpriced",
          "stake_multipliers",
          "caps",
          "quota_status",
          "warning_header",
          "warning_text",
          "warn_at",
          "alert_at",
          "suggest",
          "throttle",
          "max_throttle",
          "reservations",
          "dynamic",
          "overrides",
          "abuse",
          "alerts",
          "prices");

  private static final Pattern HEADER_NAME = Pattern.compile("[A-Za-z][A-Za-z0-9-]{0,63}");
  private static final Pattern HEADER_VALUE = Pattern.compile("[ -~]{0,256}");
  private static final Pattern RESERVED_HEADER =
      Pattern.compile(
          "(?i)content-.*|transfer-encoding|connection|retry-after|ratelimit(-policy)?|grpc-.*");
  private static final Amount MAX_FACTOR = Amount.of(1_000);
  private static final int MAX_LISTED = 64;

  private enum Unpriced {
    FLAG,
    REFUSE
  }

  private SettingsSection() {}

  static Settings read(Items items, Metrics metrics) {
    items
        .keys(Section.SETTINGS)
        .filter(key -> !KEYS.contains(key.name()))
        .findFirst()
        .ifPresent(
            key -> {
              throw items.node(key).error("unknown key; " + Node.hint(key.name(), KEYS));
            });
    Settings usual = Settings.DEFAULT;
    return new Settings(
        items.setting("currency").or(usual.currency(), Names::given),
        items.setting("enforce").or(usual.enforce(), Node::bool),
        items.setting("retention").or(usual.retention(), SettingsSection::retention),
        items.setting("max_time_ahead").or(usual.maxTimeAhead(), Node::duration),
        items
            .setting("max_distinct_values")
            .or(usual.maxDistinctValues(), node -> node.integer(1, Integer.MAX_VALUE)),
        items
            .setting("unpriced")
            .or(usual.refuseUnpriced(), node -> node.choice(Unpriced.class) == Unpriced.REFUSE),
        items
            .setting("stake_multipliers")
            .or(usual.stakeMultipliers(), SettingsSection::stakeMultipliers),
        Names.atMost(items.setting("caps"), MAX_LISTED).entries().stream()
            .map(cap -> cap(cap, metrics))
            .toList(),
        answers(items),
        reservations(items.setting("reservations")),
        dynamic(items.setting("dynamic")),
        overrides(items.setting("overrides")),
        AbuseSection.read(items.setting("abuse"), metrics),
        AlertSection.read(items.setting("alerts").only(AlertSection.KEYS)));
  }

  /** A multiplier, small enough that a product of several stays an amount. */
  static Amount factor(Node node) {
    if (node.amount().exceeds(MAX_FACTOR)) {
      throw node.error(node.amount() + " is above " + MAX_FACTOR + ", the largest multiplier");
    }
    return node.amount();
  }

  static long positiveDuration(Node node) {
    if (node.duration() == 0) {
      throw node.error("must be longer than 0, such as 1h");
    }
    return node.duration();
  }

  private static long retention(Node node) {
    if (node.is("forever")) {
      return Period.NEVER;
    }
    if (node.duration() < Duration.ofDays(1).toMillis()) {
      throw node.error("must be forever, or 1d or longer (m is minutes)");
    }
    return node.duration();
  }

  private static NavigableMap<Amount, Amount> stakeMultipliers(Node node) {
    NavigableMap<Amount, Amount> tiers = new TreeMap<>();
    for (Node tier : Names.atMost(node, MAX_LISTED).entries()) {
      if (tiers.put(tier.keyAsValue().amount(), factor(tier)) != null) {
        throw tier.error("this stake is given twice; keep one");
      }
    }
    tiers.putIfAbsent(Amount.ZERO, Amount.ONE);
    return Collections.unmodifiableNavigableMap(tiers);
  }

  private static Cap cap(Node cap, Metrics metrics) {
    String metric = Names.metric(cap.keyAsValue(), metrics);
    if (cap.isScalar()) {
      return new Cap(metric, cap.amount(), null);
    }
    Window window = cap.only("max", "window").get("window").orNull(Windows::read);
    if (window != null
        && !(window instanceof Window.Untimed)
        && metrics.kind(metric) != Metric.Kind.SUM) {
      throw cap.get("window").error("levels and slots never reset; write window: none");
    }
    return new Cap(metric, cap.get("max").amount(), window);
  }

  private static AnswerSettings answers(Items items) {
    AnswerSettings usual = AnswerSettings.DEFAULT;
    Node status = items.setting("quota_status");
    if (status.isPresent() && !status.is("403") && !status.is("429")) {
      throw status.error(Refusal.quote(status.text()) + " is neither 403 nor 429");
    }
    Node header = items.setting("warning_header");
    if (header.isPresent()
        && (!HEADER_NAME.matcher(header.text()).matches()
            || RESERVED_HEADER.matcher(header.text()).matches())) {
      throw header.error(
          Refusal.quote(header.text()) + " is not a free header name such as X-Usage-Warning");
    }
    Node text = items.setting("warning_text");
    if (text.isPresent() && !HEADER_VALUE.matcher(text.text()).matches()) {
      throw text.error("goes out in a header, so it must be up to 256 printable ASCII characters");
    }
    return new AnswerSettings(
        status.or(usual.quotaStatus(), node -> node.integer(403, 429)),
        header.or(usual.warningHeader(), Node::text),
        text.or(usual.warningText(), Node::text),
        items.setting("warn_at").or(usual.warnAt(), Node::share),
        items.setting("alert_at").or(usual.alertAt(), SettingsSection::thresholds),
        items.setting("suggest").or(usual.suggestedShare(), Node::share),
        items.setting("throttle").or(usual.throttle(), Node::duration),
        items.setting("max_throttle").or(usual.maxThrottle(), Node::duration));
  }

  private static List<Amount> thresholds(Node list) {
    List<Amount> shares = list.elements().stream().map(Node::share).distinct().sorted().toList();
    if (shares.size() > MAX_LISTED || shares.contains(Amount.ZERO)) {
      throw list.error("must be up to " + MAX_LISTED + " shares above 0, such as [0.8, 0.95, 1]");
    }
    return shares;
  }

  private static ReservationSettings reservations(Node node) {
    ReservationSettings usual = ReservationSettings.DEFAULT;
    Node breaker =
        node.only("ttl", "estimate_margin", "breaker")
            .get("breaker")
            .only("amount", "rate", "penalty", "penalty_for");
    return new ReservationSettings(
        node.get("ttl").or(usual.defaultTtl(), SettingsSection::positiveDuration),
        node.get("estimate_margin").or(usual.estimateMargin(), Node::share),
        breaker.get("amount").or(usual.breakerShare(), SettingsSection::raise),
        breaker.get("rate").or(usual.breakerRate(), SettingsSection::raise),
        breaker.get("penalty").or(usual.breakerPenalty(), Node::share),
        breaker.get("penalty_for").or(usual.breakerPenaltyFor(), Node::duration));
  }

  private static Amount raise(Node node) {
    if (Amount.ONE.exceeds(factor(node))) {
      throw node.error(node.amount() + " is below 1; it is a multiple, such as 1.5");
    }
    return node.amount();
  }

  private static OverrideSettings overrides(Node node) {
    OverrideSettings usual = OverrideSettings.DEFAULT;
    node.only("factor", "duration");
    return new OverrideSettings(
        node.get("factor").or(usual.factor(), SettingsSection::raise),
        node.get("duration").or(usual.duration(), SettingsSection::positiveDuration));
  }

  private static DynamicSettings dynamic(Node node) {
    DynamicSettings usual = DynamicSettings.DEFAULT;
    node.only("range", "load", "priority", "behaviour", "health", "stale_after");
    Node load = node.get("load").only("target", "range");
    Node behaviour = node.get("behaviour").only("success", "compliance", "range", "stale_after");
    Node health = node.get("health").only("uptime", "errors", "latency", "range");
    Map<Priority, Amount> priorities = new HashMap<>(usual.priorities());
    Node priority = node.get("priority").only("low", "normal", "high", "critical");
    priorities.replaceAll(
        (level, factor) ->
            priority
                .get(level.name().toLowerCase(Locale.ROOT))
                .or(factor, SettingsSection::factor));
    return new DynamicSettings(
        range(node, usual.range()),
        load.get("target").or(usual.targetUtilisation(), Node::share),
        range(load, usual.load()),
        Map.copyOf(priorities),
        behaviour.get("success").or(usual.successWeight(), Node::share),
        behaviour.get("compliance").or(usual.complianceWeight(), Node::share),
        range(behaviour, usual.behaviour()),
        health.get("uptime").or(usual.uptimeWeight(), Node::share),
        health.get("errors").or(usual.errorWeight(), Node::share),
        health.get("latency").or(usual.latencyWeight(), Node::share),
        range(health, usual.health()),
        node.get("stale_after").or(usual.serviceStaleAfter(), SettingsSection::positiveDuration),
        behaviour
            .get("stale_after")
            .or(usual.complianceStaleAfter(), SettingsSection::positiveDuration));
  }

  private static Range range(Node owner, Range usual) {
    Node range = owner.get("range");
    if (!range.isPresent()) {
      return usual;
    }
    List<Amount> ends = range.elements().stream().map(SettingsSection::factor).toList();
    if (ends.size() != 2 || ends.get(0).exceeds(ends.get(1))) {
      throw range.error("must be the lowest and the highest value, such as [0.5, 2]");
    }
    return new Range(ends.get(0), ends.get(1));
  }
}
