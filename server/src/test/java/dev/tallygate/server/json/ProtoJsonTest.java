package dev.tallygate.server.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.Message;
import com.google.protobuf.Timestamp;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.v1.ConsumeBatchRequest;
import dev.tallygate.v1.Decision;
import dev.tallygate.v1.EstimateRequest;
import dev.tallygate.v1.Llm;
import dev.tallygate.v1.QuotaRequest;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ProtoJsonTest {
  private static <B extends Message.Builder> B read(String json, B into) {
    ProtoJsonReader.read(json.getBytes(UTF_8), into);
    return into;
  }

  @Test
  void numbersKeepTheirDigitsInAmountsAndInEmbeddedJson() {
    QuotaRequest request =
        read(
                """
        {"quantities": {"a": 0.10, "b": 1e3, "c": "7"}, "ttl_seconds": "30", "user": null,
         "llm": {"response": {"n": [0.30000000000000004123, {"x": "é"}]}}}""",
                QuotaRequest.newBuilder())
            .build();
    assertThat(request.getQuantitiesMap()).isEqualTo(Map.of("a", "0.10", "b", "1e3", "c", "7"));
    assertThat(request.getTtlSeconds()).isEqualTo(30);
    assertThat(request.getLlm().getResponse())
        .isEqualTo("{\"n\":[0.30000000000000004123,{\"x\":\"é\"}]}");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void readsBodiesSavedWithAByteOrderMark(String charset) {
    QuotaRequest.Builder request = QuotaRequest.newBuilder();
    ProtoJsonReader.read(
        "\uFEFF{\"team\":\"é\"}".getBytes(java.nio.charset.Charset.forName(charset)), request);
    assertThat(request.getTeam()).isEqualTo("é");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      {"calls":[{},{"tem":"a"}]}                   | "calls[1].tem" is not a field of this call; the nearest is team
      {"calls":[{"ttlSeconds":1.5}]}               | calls[0].ttlSeconds: expected a whole number, not "1.5"
      {"calls":[{"ttlSeconds":1e999999999}]}       | calls[0].ttlSeconds: expected a whole number
      {"calls":[{"quantities":{"a":[1]}}]}         | calls[0].quantities.a: expected a string or a number, not an array
      {"calls":[{"quantities":{"a":null}}]}        | calls[0].quantities.a: expected a string or a number, not null
      {"calls":[{"quantities":{"a":1,"a":2}}]}     | Duplicate field
      {"calls":[{"exact":"yes"}]}                  | calls[0].exact: expected true or false
      {"calls":{}}                                 | calls: expected an array, not an object
      []                                           | body: expected an object, not an array
      {"calls":[                                   | not valid JSON at line 1
      {} {}                                        | goes on after
      """)
  void errorsNameTheFieldAndTheCause(String json, String message) {
    assertThatThrownBy(() -> read(json, ConsumeBatchRequest.newBuilder()))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1970-01-02",
        "1970-01-02T00:00:00Z",
        "1970-01-02T09:00:00+09:00",
        "1970-01-02T09:00:00 09:00"
      })
  void readsDatesAndTimes(String text) {
    EstimateRequest.Builder request = EstimateRequest.newBuilder();
    ProtoJsonReader.set("time", text, request);
    assertThat(request.getTime().getSeconds()).isEqualTo(86_400);
  }

  @Test
  void writesWhatItReads() {
    Decision decision =
        Decision.newBuilder()
            .setThrottleMillis(0)
            .setRetryAfterSeconds(Long.MAX_VALUE)
            .addWarnings("\"\n")
            .setExpiresAt(Timestamp.newBuilder().setSeconds(1))
            .build();
    String json = new String(ProtoJsonWriter.write(decision), UTF_8);
    assertThat(json)
        .contains(
            "\"throttleMillis\":0",
            "\"retryAfterSeconds\":9223372036854775807",
            "\"1970-01-01T00:00:01Z\"")
        .doesNotContain("maximum");
    assertThat(read(json, Decision.newBuilder()).build()).isEqualTo(decision);
    assertThat(
            new String(
                ProtoJsonWriter.write(Llm.newBuilder().setResponse("{\"a\":1}").build()), UTF_8))
        .isEqualTo("{\"provider\":\"\",\"response\":{\"a\":1}}");
  }
}
