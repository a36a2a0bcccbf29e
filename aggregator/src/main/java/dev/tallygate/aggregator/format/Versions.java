package dev.tallygate.aggregator.format;

import dev.tallygate.topics.format.In;
import dev.tallygate.topics.format.Out;

/**
 * The version that begins every value, so that a later release can tell its own from older ones.
 */
final class Versions {
  private static final int CURRENT = 1;

  private Versions() {}

  static Out writing() {
    return new Out().number(CURRENT);
  }

  static In reading(byte[] bytes) {
    In in = new In(bytes);
    in.version(CURRENT);
    return in;
  }
}
