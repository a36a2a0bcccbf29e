package dev.tallygate.server.node;

/** The parts of a node, in the order in which they start. */
final class Parts {
  private Parts() {}

  static void install(Wiring node) throws Exception {
    MetricsPart.install(node);
    PolicyPart.install(node);
    ConsolePart.install(node);
    RegistryPart.install(node);
  }
}
