package dev.tallygate.ledger.price;

import java.util.Map;

/** The circumstances of some usage, which decide the price that applies to it. */
record Use(Map<String, String> dimensions, long time) {}
