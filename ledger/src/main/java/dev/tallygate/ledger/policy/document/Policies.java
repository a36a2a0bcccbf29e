package dev.tallygate.ledger.policy.document;

import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.syntax.Node;

/** Reads whole policy files, in YAML or JSON. */
public final class Policies {
  private Policies() {}

  /** The policy that the text gives if it is the first to be applied, at {@code now}. */
  public static Policy parse(String text, long now) {
    return apply(PolicyState.EMPTY, text, now).policy();
  }

  /** The next version, in which limits that did not change keep their anchors. */
  public static PolicyState apply(PolicyState state, String text, long now) {
    return state.edited(Edit.replacingFile(state.items(), Node.parse(text)), true, now).after();
  }
}
