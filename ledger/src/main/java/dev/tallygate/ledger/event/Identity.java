package dev.tallygate.ledger.event;

/** What makes an event the same event, whichever route it takes. */
public record Identity(String team, String source, String id) {}
