package dev.tallygate.ledger.provider;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.tallygate.ledger.refusal.Refusal;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProviderResponsesTest {
  private static ProviderUsage read(String provider, String response) {
    return ProviderResponses.read(provider, response.replace('\'', '"'));
  }

  private static String counts(ProviderUsage usage) {
    Map<String, Object> all = new TreeMap<>(usage.details());
    usage
        .quantities()
        .forEach((metric, count) -> all.put(metric.replace("llm_tokens_", ""), count));
    return all.toString();
  }

  @Test
  void openAiTotalsAlreadyHoldCachedAndReasoningTokens() {
    ProviderUsage usage =
        read(
            "openai",
            """
        {'model': 'o3', 'service_tier': 'flex', 'usage': {'prompt_tokens': 100, 'completion_tokens': 40,
         'prompt_tokens_details': {'cached_tokens': 60, 'audio_tokens': null}, 'completion_tokens_details': {'reasoning_tokens': 30}}}""");
    assertThat(counts(usage)).isEqualTo("{cache_read=60, input=100, output=40, reasoning=30}");
    assertThat(usage.dimensions())
        .isEqualTo(Map.of("provider", "openai", "model", "o3", "service_tier", "flex"));
  }

  @Test
  void readsAnOpenAiEventStreamBareOrQuoted() {
    String stream =
        """
        data: {"model": "gpt-4o", "usage": null}\r
        \r
        data: {"model": "gpt-4o", "choices": [], "usage": {"prompt_tokens": 9, "completion_tokens": 2}}

        data: [DONE]
        """;
    assertThat(counts(read("openai", stream))).isEqualTo("{input=9, output=2}");
    assertThat(read("openai", new TextNode(stream).toString())).isEqualTo(read("openai", stream));
  }

  @Test
  void readsTheFinalEventOfTheResponsesApiWithItsSearches() {
    assertThat(
            counts(
                read(
                    "openai",
                    """
        {'type': 'response.completed', 'response': {'usage': {'input_tokens': 5, 'output_tokens': 0}, 'output': [
         {'type': 'web_search_call'}, {'type': 'web_search_call', 'action': {'type': 'open_page'}}, {'type': 'message'}]}}""")))
        .isEqualTo("{input=5, output=0, web_search=1}");
  }

  @Test
  void readsRealtimeAudio() {
    assertThat(
            counts(
                read(
                    "openai",
                    """
        {'type': 'response.done', 'response': {'usage': {'input_tokens': 50, 'output_tokens': 9, 'output_token_details': {'audio_tokens': 7},
         'input_token_details': {'audio_tokens': 30, 'cached_tokens': 20, 'cached_tokens_details': {'audio_tokens': 10}}}}}""")))
        .isEqualTo(
            "{cache_read=20, cache_read_audio=10, input=50, input_audio=30, output=9, output_audio=7}");
  }

  @Test
  void anthropicStreamAddsCachedTokensAndTakesTheLastRunningTotal() {
    ProviderUsage usage =
        read(
            "anthropic",
            """
        [{'type': 'message_start', 'message': {'model': 'claude-x', 'usage': {'input_tokens': 3, 'cache_read_input_tokens': 10,
           'cache_creation_input_tokens': 20, 'cache_creation': {'ephemeral_1h_input_tokens': 5}, 'output_tokens': 1}}},
         {'type': 'message_delta', 'usage': {'input_tokens': null, 'output_tokens': 55, 'server_tool_use': {'web_search_requests': 2}}},
         {'type': 'message_stop'}]""");
    assertThat(counts(usage))
        .isEqualTo(
            "{cache_read=10, cache_write=20, cache_write_1h=5, input=33, output=55, web_search=2}");
    assertThat(usage.dimensions()).containsEntry("model", "claude-x");
  }

  @Test
  void geminiAddsToolUseAndThoughtsInEitherSpelling() {
    ProviderUsage usage =
        read(
            "google",
            """
        {'modelVersion': 'gemini-3', 'usageMetadata': {'promptTokenCount': 10, 'toolUsePromptTokenCount': 5, 'candidatesTokenCount': 7,
         'thoughtsTokenCount': 3, 'promptTokensDetails': [{'modality': 'AUDIO', 'tokenCount': 4}]}}""");
    assertThat(counts(usage)).isEqualTo("{input=15, input_audio=4, output=10, reasoning=3}");
    assertThat(
            read(
                "google",
                """
        [{'usage_metadata': {'prompt_token_count': 10}},
         {'model_version': 'gemini-3', 'usage_metadata': {'prompt_token_count': 10, 'tool_use_prompt_token_count': 5, 'candidates_token_count': 7,
          'thoughts_token_count': 3, 'prompt_tokens_details': [{'modality': 'AUDIO', 'token_count': 4}]}}]"""))
        .isEqualTo(usage);
  }

  @ParameterizedTest
  @CsvSource({"gemini-2.5-pro, 1", "gemini-3-pro-preview, 2"})
  void geminiSearchesCountByPromptOrByQuery(String model, int searches) {
    assertThat(
            counts(
                read(
                    "google",
                    "{'modelVersion': '"
                        + model
                        + "', 'usageMetadata': {'promptTokenCount': 1},"
                        + "'candidates': [{'groundingMetadata': {'webSearchQueries': ['a', 'b']}}]}")))
        .endsWith("web_search=" + searches + "}");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      mistral   | {}                                                         | llm.provider: "mistral" is not openai
      openai    | ``                                                         | llm.response: is required
      openai    | {'usage':                                                  | is neither JSON nor
      openai    | {'usage': null}                                            | stream_options.include_usage
      openai    | null                                                       | has neither usage.prompt_tokens
      openai    | {'usage': {'prompt_tokens': -1}}                           | prompt_tokens: "-1" is not a whole number
      openai    | {'usage': {'prompt_tokens': 1.5}}                          | prompt_tokens: "1.5" is not a whole number
      openai    | {'usage': {'prompt_tokens': 1e400}}                        | is beyond 10^24
      openai    | {'usage': {'prompt_tokens': [1]}}                          | is not a decimal number
      openai    | {'usage': {'input_tokens': 1, 'cache_creation_input_tokens': 0}} | set llm.provider to anthropic
      anthropic | {'type': 'message_delta', 'usage': {'output_tokens': 5}}   | has no usage.input_tokens
      google    | {'usage': {'prompt_tokens': 1}}                            | has no usageMetadata
      """)
  void refusesWhatItCannotCount(String provider, String response, String cause) {
    assertThatThrownBy(() -> read(provider, response))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining(cause);
  }
}
