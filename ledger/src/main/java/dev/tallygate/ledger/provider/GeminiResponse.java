package dev.tallygate.ledger.provider;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.tallygate.ledger.amount.Amount;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** Gemini, whose prompt count leaves out tool use and whose output count leaves out thoughts. */
final class GeminiResponse {
  private static final Pattern CAPITAL = Pattern.compile("[A-Z]");
  private static final Pattern BILLS_SEARCH_BY_PROMPT = Pattern.compile("gemini-[12]\\.");

  private GeminiResponse() {}

  static Counts read(List<JsonNode> chunks) {
    Counts counts = new Counts();
    JsonNode usage = MissingNode.getInstance();
    String model = "";
    Set<String> searches = new HashSet<>();
    for (JsonNode chunk : chunks) {
      JsonNode version = field(chunk, "modelVersion");
      counts.model(version);
      model = version.asText(model);
      JsonNode metadata = field(chunk, "usageMetadata");
      if (metadata.hasNonNull(name(metadata, "promptTokenCount"))) {
        usage = metadata;
      }
      for (JsonNode candidate : chunk.path("candidates")) {
        field(field(candidate, "groundingMetadata"), "webSearchQueries")
            .forEach(query -> searches.add(query.asText()));
      }
    }
    if (usage.isMissingNode()) {
      throw ProviderResponses.invalid(
          "has no usageMetadata.promptTokenCount; of a stream, send the last chunk");
    }
    counts.serviceTier(field(usage, "serviceTier"));
    counts.add(
        Part.INPUT, count(usage, "promptTokenCount").plus(count(usage, "toolUsePromptTokenCount")));
    counts.add(Part.CACHE_READ, count(usage, "cachedContentTokenCount"));
    Amount thoughts = count(usage, "thoughtsTokenCount");
    counts.add(Part.REASONING, thoughts);
    // The Live API says "response" where the others say "candidates".
    for (String output : List.of("candidates", "response")) {
      counts.add(Part.OUTPUT, count(usage, output + "TokenCount"));
      addModalities(
          counts,
          field(usage, output + "TokensDetails"),
          Part.OUTPUT_AUDIO,
          Part.OUTPUT_IMAGE,
          Part.OUTPUT_VIDEO);
    }
    counts.add(Part.OUTPUT, thoughts);
    for (String input : List.of("prompt", "toolUsePrompt")) {
      addModalities(
          counts,
          field(usage, input + "TokensDetails"),
          Part.INPUT_AUDIO,
          Part.INPUT_IMAGE,
          Part.INPUT_VIDEO);
    }
    addModalities(
        counts,
        field(usage, "cacheTokensDetails"),
        Part.CACHE_READ_AUDIO,
        Part.CACHE_READ_IMAGE,
        Part.CACHE_READ_VIDEO);
    searches.remove("");
    boolean byPrompt = BILLS_SEARCH_BY_PROMPT.matcher(model).find();
    counts.add(
        Part.WEB_SEARCH, Amount.of(byPrompt ? Math.min(1, searches.size()) : searches.size()));
    return counts;
  }

  private static void addModalities(
      Counts counts, JsonNode details, Part audio, Part image, Part video) {
    for (JsonNode detail : details) {
      Part part =
          switch (detail.path("modality").asText()) {
            case "AUDIO" -> audio;
            case "IMAGE", "DOCUMENT" -> image;
            case "VIDEO" -> video;
            default -> null;
          };
      if (part != null) {
        counts.add(part, count(detail, "tokenCount"));
      }
    }
  }

  private static Amount count(JsonNode holder, String camelCase) {
    return Counts.count(holder, name(holder, camelCase));
  }

  private static JsonNode field(JsonNode holder, String camelCase) {
    return holder.path(name(holder, camelCase));
  }

  /** Google's Python SDK writes the same fields in snake case. */
  private static String name(JsonNode holder, String camelCase) {
    return holder.has(camelCase)
        ? camelCase
        : CAPITAL.matcher(camelCase).replaceAll("_$0").toLowerCase(Locale.ROOT);
  }
}
