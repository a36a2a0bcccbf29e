package dev.tallygate.ledger.history;

import dev.tallygate.ledger.event.Event;

/**
 * One line of the ledger. Summing the quantities of all entries gives the usage to bill.
 *
 * @param sequence 1 for the first entry of its partition, and one more for each that follows
 * @param recordedAt when Tallygate received it
 */
public record LedgerEntry(long sequence, long recordedAt, Event event) {}
