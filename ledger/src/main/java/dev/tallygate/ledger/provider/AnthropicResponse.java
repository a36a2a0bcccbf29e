package dev.tallygate.ledger.provider;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Map;

/** The Messages API, whose {@code input_tokens} leaves out cache reads and writes. */
final class AnthropicResponse {
  private static final int MAX_ITERATIONS = 1000;

  private AnthropicResponse() {}

  static Counts read(List<JsonNode> chunks) {
    Counts counts = new Counts();
    // A stream opens with some counts and closes with running totals that replace them.
    ObjectNode usage = JsonNodeFactory.instance.objectNode();
    for (JsonNode chunk : chunks) {
      JsonNode body = chunk.path("message").isObject() ? chunk.path("message") : chunk;
      counts.model(body.path("model"));
      for (Map.Entry<String, JsonNode> field : body.path("usage").properties()) {
        if (!field.getValue().isNull()) {
          usage.set(field.getKey(), field.getValue());
        }
      }
    }
    if (!usage.has("output_tokens")) {
      throw ProviderResponses.invalid(
          "has no usage.output_tokens; of a stream, send message_start and the last message_delta");
    }
    if (!usage.has("input_tokens")) {
      throw ProviderResponses.invalid(
          "has no usage.input_tokens; of a stream, send message_start and the last message_delta as an array");
    }
    if (usage.has("input_tokens_details")) {
      throw ProviderResponses.invalid(
          "has usage.input_tokens_details, as OpenAI's do; set llm.provider to openai");
    }
    counts.serviceTier(usage.path("service_tier"));
    counts.add(Part.REASONING, usage.path("output_tokens_details"), "thinking_tokens");
    counts.add(Part.WEB_SEARCH, usage.path("server_tool_use"), "web_search_requests");
    JsonNode iterations = usage.path("iterations");
    if (!iterations.isArray() || iterations.isEmpty()) {
      addTokens(counts, usage);
      return counts;
    }
    if (iterations.size() > MAX_ITERATIONS) {
      throw ProviderResponses.invalid(
          "usage.iterations: has " + iterations.size() + " entries; the most is " + MAX_ITERATIONS);
    }
    // Every iteration is billed, while the top-level counts leave out compactions and advisors.
    for (JsonNode iteration : iterations) {
      Counts pass = new Counts();
      addTokens(pass, iteration);
      counts.addPass(iteration.path("model").asText(""), pass);
    }
    return counts;
  }

  private static void addTokens(Counts counts, JsonNode usage) {
    counts.add(Part.INPUT, usage, "input_tokens");
    counts.add(Part.INPUT, usage, "cache_read_input_tokens");
    counts.add(Part.INPUT, usage, "cache_creation_input_tokens");
    counts.add(Part.CACHE_READ, usage, "cache_read_input_tokens");
    counts.add(Part.CACHE_WRITE, usage, "cache_creation_input_tokens");
    counts.add(Part.CACHE_WRITE_1H, usage.path("cache_creation"), "ephemeral_1h_input_tokens");
    counts.add(Part.OUTPUT, usage, "output_tokens");
  }
}
