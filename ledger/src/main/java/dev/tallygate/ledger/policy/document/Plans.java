package dev.tallygate.ledger.policy.document;

import dev.tallygate.ledger.policy.Metrics;
import dev.tallygate.ledger.policy.Plan;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.syntax.Node;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The resolved plans, and all else that teams are resolved against. */
record Plans(Metrics metrics, Map<String, Basis> byName, Basis usual) {

  /** A plan as the base for teams' overrides. */
  record Basis(Plan plan, Layers layers, boolean userOverrides) {}

  static Plans read(Items items, Metrics metrics) {
    boolean userOverrides = items.setting("user_overrides").or(true, Node::bool);
    Basis usual = new Basis(new Plan("", List.of(), "", ""), Layers.NONE, userOverrides);
    List<String> names = items.keys(Section.PLANS).map(ItemKey::name).toList();
    Map<String, Basis> byName = new TreeMap<>();
    Node defaultPlan = items.setting("default_plan");
    if (defaultPlan.isPresent()) {
      if (!names.contains(defaultPlan.text())) {
        throw unknown(defaultPlan, names);
      }
      usual = read(defaultPlan.text(), Layers.NONE, userOverrides, items, metrics);
      byName.put(defaultPlan.text(), usual);
    }
    Layers inherited = usual.layers;
    names.forEach(
        name ->
            byName.computeIfAbsent(
                name, missing -> read(name, inherited, userOverrides, items, metrics)));
    return new Plans(metrics, byName, usual);
  }

  private static Basis read(
      String name, Layers inherited, boolean userOverrides, Items items, Metrics metrics) {
    ItemKey key = ItemKey.of(Section.PLANS, name);
    Node plan =
        items.node(key).only("limits", "inherit", "user_overrides", "upgrade_url", "appeal_text");
    Layers layers =
        (plan.get("inherit").or(true, Node::bool) ? inherited : Layers.NONE)
            .under(key, plan, items, metrics);
    return new Basis(
        new Plan(
            Names.given(plan, name),
            layers.limits(),
            plan.get("upgrade_url").or("", Node::text),
            plan.get("appeal_text").or("", Node::text)),
        layers,
        plan.get("user_overrides").or(userOverrides, Node::bool));
  }

  /** The plan that a team names, or the default plan. */
  Basis named(Node name) {
    Basis basis = name.isPresent() ? byName.get(name.text()) : usual;
    if (basis == null) {
      throw unknown(name, List.copyOf(byName.keySet()));
    }
    return basis;
  }

  private static Refusal unknown(Node name, List<String> known) {
    return name.error(
        Refusal.quote(name.text()) + " is not under plans; " + Node.hint(name.text(), known));
  }
}
