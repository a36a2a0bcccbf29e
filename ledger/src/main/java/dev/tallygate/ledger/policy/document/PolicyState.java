package dev.tallygate.ledger.policy.document;

import dev.tallygate.ledger.access.Caller;
import dev.tallygate.ledger.policy.Adjustment;
import dev.tallygate.ledger.policy.Adjustments;
import dev.tallygate.ledger.policy.Meter;
import dev.tallygate.ledger.policy.Metrics;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.policy.Settings;
import dev.tallygate.ledger.policy.Signals;
import dev.tallygate.ledger.policy.Team;
import dev.tallygate.ledger.price.PriceBook;
import dev.tallygate.ledger.syntax.Node;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.pcollections.HashTreePMap;
import org.pcollections.PMap;

/**
 * The items of one version, and what they resolve to. A change resolves only what it can affect.
 */
public final class PolicyState {
  public static final PolicyState EMPTY =
      new PolicyState(
          Items.NONE,
          Plans.read(Items.NONE, Metrics.BUILT_IN),
          HashTreePMap.empty(),
          Indexes.NONE,
          Policy.EMPTY);

  private final Items items;
  private final Plans plans;
  private final PMap<String, Team> teams;
  private final Indexes indexes;
  private final Policy policy;

  /**
   * What an edit comes to.
   *
   * @param written the items that differ; empty for one that is deleted
   */
  public record Change(
      PolicyState before, PolicyState after, Map<ItemKey, Optional<Item>> written) {
    public Stream<Rewrite> rewrites() {
      return written.entrySet().stream()
          .map(
              entry -> {
                Item old = before.items.find(entry.getKey());
                return new Rewrite(
                    entry.getKey(),
                    old == null ? null : old.json(),
                    entry.getValue().map(Item::json).orElse(null));
              });
    }
  }

  private PolicyState(
      Items items, Plans plans, PMap<String, Team> teams, Indexes indexes, Policy policy) {
    this.items = items;
    this.plans = plans;
    this.teams = teams;
    this.indexes = indexes;
    this.policy = policy;
  }

  public Policy policy() {
    return policy;
  }

  public Items items() {
    return items;
  }

  public long version() {
    return policy.version();
  }

  /** Adjustments and maintenance windows, by their items. */
  public Map<ItemKey, Adjustment> adjustments() {
    return indexes.adjustments();
  }

  public Optional<Caller> callerWithHash(String hash) {
    return Optional.ofNullable(indexes.callers().get(hash));
  }

  public boolean allowsUserOverrides(String team) {
    return Teams.allowsUserOverrides(items.node(ItemKey.team(team)), plans);
  }

  /**
   * Checks an edit made at {@code now}, and refuses it if the policy would not resolve.
   *
   * @param versioned whether it makes a new version, if it changes what the history lists
   */
  public Change edited(Edit edit, boolean versioned, long now) {
    Map<ItemKey, Optional<Item>> written = new LinkedHashMap<>();
    edit.nodes()
        .forEach(
            (key, node) -> {
              Item old = items.find(key);
              if (!node.isPresent()) {
                if (old != null) {
                  written.put(key, Optional.empty());
                }
              } else if (old == null
                  || !(old.json().equals(node.toJson()) || node.sameAs(Node.stored(old.json())))) {
                written.put(key, Optional.of(Item.of(key.section(), node, old, now)));
              }
            });
    long version =
        version()
            + (versioned && written.keySet().stream().anyMatch(key -> key.section().isVersioned())
                ? 1
                : 0);
    return new Change(
        this, written.isEmpty() ? this : resolved(written, edit.nodes(), version), written);
  }

  /** Applies items that were checked before they were stored. */
  public PolicyState restored(Map<ItemKey, Optional<Item>> written, long version) {
    return resolved(written, Map.of(), version);
  }

  private PolicyState resolved(
      Map<ItemKey, Optional<Item>> written, Map<ItemKey, Node> nodes, long version) {
    Items stored = items.with(written);
    Items next = stored.asWritten(nodes);
    Set<Section> sections = EnumSet.noneOf(Section.class);
    Set<String> changedTeams = new LinkedHashSet<>();
    Indexes nextIndexes = indexes;
    for (ItemKey key : written.keySet()) {
      sections.add(key.section());
      nextIndexes = nextIndexes.with(key, items, next);
      if (key.section() == Section.TEAMS || key.section() == Section.USERS) {
        changedTeams.add(key.name());
      }
    }
    boolean newMetrics = sections.contains(Section.METRICS) || sections.contains(Section.METERS);
    MetricsSection measured =
        newMetrics
            ? MetricsSection.read(next)
            : new MetricsSection(policy.metrics(), policy.meters());
    Metrics metrics = measured.metrics();
    Map<String, Meter> meters = measured.meters();
    Settings settings =
        newMetrics || sections.contains(Section.SETTINGS)
            ? SettingsSection.read(next, metrics)
            : policy.settings();
    boolean newPrices =
        newMetrics
            || sections.contains(Section.PRICE_SETS)
            || written.containsKey(ItemKey.setting("prices"))
            || written.containsKey(ItemKey.setting("currency"));
    PriceBook prices =
        newPrices
            ? PriceBook.read(
                next.setting("prices"),
                next.nodes(Section.PRICE_SETS),
                metrics,
                settings.currency())
            : policy.prices();
    if (newMetrics || sections.contains(Section.MAINTENANCE)) {
      next.nodes(Section.MAINTENANCE)
          .forEach(window -> window.get("metric").orNull(metric -> Names.metric(metric, metrics)));
    }
    boolean newPlans =
        newMetrics
            || sections.contains(Section.PLANS)
            || written.containsKey(ItemKey.setting("default_plan"))
            || written.containsKey(ItemKey.setting("user_overrides"));
    Plans nextPlans = newPlans ? Plans.read(next, metrics) : plans;
    if (newPlans) {
      changedTeams.addAll(teams.keySet());
    }
    PMap<String, Team> nextTeams = teams;
    for (String name : changedTeams) {
      boolean listed = next.has(ItemKey.team(name)) || next.usersOf(name).findAny().isPresent();
      nextTeams =
          listed ? nextTeams.plus(name, Teams.read(name, next, nextPlans)) : nextTeams.minus(name);
    }
    boolean newAdjustments =
        sections.contains(Section.ADJUSTMENTS) || sections.contains(Section.MAINTENANCE);
    Policy resolved =
        new Policy(
            version,
            settings,
            metrics,
            meters,
            prices,
            nextTeams,
            newPlans ? Team.on(nextPlans.usual().plan()) : policy.unlisted(),
            newAdjustments
                ? new Adjustments(nextIndexes.adjustments().values())
                : policy.adjustments(),
            new Signals(nextIndexes.services(), nextIndexes.conduct()));
    // Plans keep their nodes: read them again without lines, which would mislead in later errors.
    return new PolicyState(
        stored,
        newPlans && !nodes.isEmpty() ? Plans.read(stored, metrics) : nextPlans,
        nextTeams,
        nextIndexes,
        resolved);
  }
}
