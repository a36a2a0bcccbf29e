package dev.tallygate.ledger.provider;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.tallygate.ledger.amount.Amount;
import java.util.List;

/** Chat completions, responses, realtime, embeddings and images. Totals include their details. */
final class OpenAiResponse {
  private OpenAiResponse() {}

  static Counts read(List<JsonNode> chunks) {
    Counts counts = new Counts();
    JsonNode last = MissingNode.getInstance();
    for (JsonNode chunk : chunks) {
      JsonNode body = chunk.path("response").isObject() ? chunk.path("response") : chunk;
      counts.model(body.path("model"));
      if (body.path("usage").isObject()) {
        last = body;
      }
    }
    JsonNode usage = last.path("usage");
    boolean chat = usage.hasNonNull("prompt_tokens");
    if (!chat && !usage.hasNonNull("input_tokens")) {
      throw ProviderResponses.invalid(
          "has neither usage.prompt_tokens nor usage.input_tokens;"
              + " a streamed chat completion has them only with stream_options.include_usage");
    }
    if (usage.hasNonNull("cache_creation_input_tokens") && !chat) {
      throw ProviderResponses.invalid(
          "has usage.cache_creation_input_tokens, as Anthropic's do; set llm.provider to anthropic");
    }
    counts.serviceTier(last.path("service_tier"));
    String in = chat ? "prompt" : "input";
    String out = chat ? "completion" : "output";
    counts.add(Part.INPUT, usage, in + "_tokens");
    counts.add(Part.OUTPUT, usage, out + "_tokens");
    JsonNode input = details(usage, in);
    counts.add(Part.CACHE_READ, input, "cached_tokens");
    counts.add(Part.CACHE_WRITE, input, "cache_write_tokens");
    counts.add(Part.INPUT_AUDIO, input, "audio_tokens");
    counts.add(Part.INPUT_IMAGE, input, "image_tokens");
    counts.add(Part.CACHE_READ_AUDIO, input.path("cached_tokens_details"), "audio_tokens");
    counts.add(Part.CACHE_READ_IMAGE, input.path("cached_tokens_details"), "image_tokens");
    JsonNode output = details(usage, out);
    counts.add(Part.REASONING, output, "reasoning_tokens");
    counts.add(Part.OUTPUT_AUDIO, output, "audio_tokens");
    counts.add(Part.OUTPUT_IMAGE, output, "image_tokens");
    for (JsonNode item : last.path("output")) {
      // Opening a page, or finding text in one, is reported the same way and costs nothing.
      if (item.path("type").asText().equals("web_search_call")
          && item.path("action").path("type").asText("search").equals("search")) {
        counts.add(Part.WEB_SEARCH, Amount.ONE);
      }
    }
    return counts;
  }

  /** The realtime API spells the field in the singular. */
  private static JsonNode details(JsonNode usage, String side) {
    return usage.path(
        usage.has(side + "_token_details") ? side + "_token_details" : side + "_tokens_details");
  }
}
