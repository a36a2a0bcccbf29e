package dev.tallygate.ledger.policy.document;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.policy.Limit;
import dev.tallygate.ledger.policy.Metric;
import dev.tallygate.ledger.policy.Metrics;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.syntax.Node;
import dev.tallygate.ledger.window.Window;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads one limit from its fields, and refuses fields that cannot go together. */
final class LimitRules {
  static final List<String> KEYS =
      List.of(
          "metric",
          "max",
          "window",
          "sliding",
          "anchor",
          "per",
          "where",
          "mode",
          "enabled",
          "code",
          "block_for",
          "stake",
          "dynamic",
          "pools");

  private static final Pattern CODE = Pattern.compile("[A-Za-z][A-Za-z0-9_.-]{0,63}");

  /** Safety limits, which stake does not raise unless they ask for it. */
  private static final List<String> UNSTAKED = List.of("wallet.", "payout.", "embassy.");

  private LimitRules() {}

  /**
   * Reads the fields of {@code limit}; {@code changedAt} is when its max or window last changed.
   */
  static Limit read(
      Layers.Fields limit, long changedAt, Metrics metrics, @Nullable String usualPer) {
    String metric = Names.metric(limit.get("metric"), metrics);
    Amount max = max(limit.get("max"));
    boolean fresh = limit.get("anchor").is("change");
    Window window = window(limit, metrics.kind(metric), changedAt);
    String per =
        limit.get("per").is("team")
            ? null
            : limit.get("per").isPresent() ? Names.given(limit.get("per")) : usualPer;
    long blockFor = limit.get("block_for").or(0L, Node::duration);
    if (blockFor > 0 && window instanceof Window.Untimed) {
      throw limit.get("block_for").error("needs a window of time, such as window: 1m");
    }
    Limit.Pools pools = pools(limit.get("pools"));
    if (pools != null && (per != null || window == Window.Untimed.CALL)) {
      throw limit
          .get("pools")
          .error("only a limit on the whole team over time has pools; remove per, or window: call");
    }
    return new Limit(
        limit.name(),
        metric,
        max,
        window,
        fresh ? changedAt : 0,
        per,
        Names.where(limit.get("where")),
        limit.get("mode").or(Limit.Mode.HARD, mode -> mode.choice(Limit.Mode.class)),
        limit.get("enabled").or(true, Node::bool),
        limit.get("code").orNull(LimitRules::code),
        blockFor,
        limit.get("stake").or(UNSTAKED.stream().noneMatch(metric::startsWith), Node::bool),
        limit.get("dynamic").or(false, Node::bool),
        pools);
  }

  /** Null for unlimited. */
  static @Nullable Amount max(Node max) {
    if (max.is("unlimited")) {
      return null;
    }
    try {
      return max.amount();
    } catch (Refusal e) {
      throw Refusal.invalid(e.code(), e.getMessage() + "; max is a number or unlimited");
    }
  }

  private static Window window(Layers.Fields limit, Metric.Kind kind, long changedAt) {
    Window window = limit.get("window").or(Window.Untimed.NONE, Windows::read);
    Node anchor = limit.get("anchor");
    boolean timed = !(window instanceof Window.Untimed);
    boolean sliding = limit.get("sliding").or(false, Node::bool);
    boolean atInstant = anchor.isPresent() && !anchor.is("change") && !anchor.is("none");
    if (kind != Metric.Kind.SUM && (timed || anchor.is("change"))) {
      throw limit
          .get(timed ? "window" : "anchor")
          .error(
              "a "
                  + (kind == Metric.Kind.LEVEL ? "level" : "slot")
                  + " never resets; leave this out");
    }
    if (!timed && (sliding || atInstant)) {
      throw limit
          .get(sliding ? "sliding" : "anchor")
          .error("needs a window of time, such as window: 1h");
    }
    if (sliding && atInstant) {
      throw anchor.error("a sliding window has no start; remove anchor or sliding");
    }
    if (sliding) {
      return new Window.Sliding(window.length());
    }
    if (atInstant) {
      return Windows.anchored(window, anchorTime(anchor));
    }
    return timed && anchor.is("change") ? Windows.anchored(window, changedAt) : window;
  }

  private static long anchorTime(Node anchor) {
    try {
      return anchor.instant();
    } catch (Refusal e) {
      throw Refusal.invalid(e.code(), e.getMessage() + "; anchor is a time, change or none");
    }
  }

  private static String code(Node code) {
    if (!CODE.matcher(code.text()).matches()) {
      throw code.error(
          Refusal.quote(code.text())
              + " is not a code; use up to 64 letters, digits and underscores, such as wallet_limit");
    }
    return code.text();
  }

  private static Limit.@Nullable Pools pools(Node pools) {
    Limit.Pools usual = Limit.Pools.DEFAULT;
    if (!pools.isMapping()) {
      return pools.or(false, Node::bool) ? usual : null;
    }
    pools.only("guaranteed", "shared", "burst", "surcharge", "reserved");
    Limit.Pools read =
        new Limit.Pools(
            pools.get("guaranteed").or(usual.guaranteed(), Node::share),
            pools.get("shared").or(usual.shared(), Node::share),
            pools.get("burst").or(usual.burst(), Node::share),
            pools.get("surcharge").or(usual.surcharge(), SettingsSection::factor),
            pools.get("reserved").or(usual.reserved(), Node::amount));
    Amount whole = read.guaranteed().plus(read.shared()).plus(read.burst());
    if (!whole.equals(Amount.ONE)) {
      throw pools.error(
          "guaranteed, shared and burst add up to " + whole + "; make them add up to 1");
    }
    return read;
  }
}
