package dev.tallygate.ledger.access;

/** What a key is for. An operator may do everything that users of the API can. */
public enum Role {
  PRODUCER,
  ENFORCER_CLIENT,
  ANALYST,
  TEAM_ADMIN,
  OPERATOR,
  /** Another Tallygate node, forwarding a call to the owner of its team. */
  NODE
}
