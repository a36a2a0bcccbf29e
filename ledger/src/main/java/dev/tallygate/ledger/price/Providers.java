package dev.tallygate.ledger.price;

import java.util.Locale;

/** Price lists and gateways spell the same provider in several ways. */
final class Providers {
  private Providers() {}

  static String usualName(String provider) {
    String name = provider.toLowerCase(Locale.ROOT);
    return switch (name) {
      case "gemini" -> "google";
      case "bedrock", "bedrock_converse", "amazon" -> "aws";
      case "x-ai" -> "xai";
      case "together_ai", "together-ai" -> "together";
      case "fireworks_ai" -> "fireworks";
      case "moonshotai" -> "moonshot";
      case "voyageai" -> "voyage";
      case "cohere_chat" -> "cohere";
      case "text-completion-openai" -> "openai";
      default -> name.startsWith("vertex") ? "vertex_ai" : name;
    };
  }
}
