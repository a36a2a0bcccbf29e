package dev.tallygate.reconciler.feed;

/** A record of a topic, and where it lies. */
public record Item<T>(int partition, long offset, T value) {}
