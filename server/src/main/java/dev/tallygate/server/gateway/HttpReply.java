package dev.tallygate.server.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.protobuf.Message;
import com.linecorp.armeria.common.AggregatedHttpResponse;
import com.linecorp.armeria.common.HttpData;
import com.linecorp.armeria.common.HttpHeaderNames;
import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.ResponseHeaders;
import dev.tallygate.server.json.ProtoJsonWriter;
import java.util.LinkedHashMap;
import java.util.Map;

/** An HTTP response. */
public record HttpReply(int status, String contentType, Map<String, String> headers, byte[] body) {
  private static final String JSON = "application/json";
  private static final ObjectMapper MAPPER = new ObjectMapper();

  public static HttpReply of(int status, String contentType, byte[] body) {
    return new HttpReply(status, contentType, Map.of(), body);
  }

  public static HttpReply text(int status, String contentType, String body) {
    return of(status, contentType, body.getBytes(UTF_8));
  }

  public static HttpReply json(int status, Message message) {
    return of(status, JSON, ProtoJsonWriter.write(message));
  }

  public static HttpReply json(int status, JsonNode json) {
    return text(status, JSON, json.toString());
  }

  /** The API's one shape of error. */
  public static HttpReply error(int status, String code, String message) {
    return json(status, MAPPER.createObjectNode().put("code", code).put("message", message));
  }

  public static HttpReply empty(int status) {
    return of(status, "", new byte[0]);
  }

  public HttpReply withHeader(String name, String value) {
    Map<String, String> more = new LinkedHashMap<>(headers);
    more.put(name, value);
    return new HttpReply(status, contentType, more, body);
  }

  HttpResponse toResponse() {
    return toAggregated().toHttpResponse();
  }

  AggregatedHttpResponse toAggregated() {
    var head = ResponseHeaders.builder(status).add("x-content-type-options", "nosniff");
    if (!contentType.isEmpty()) {
      head.add(HttpHeaderNames.CONTENT_TYPE, contentType);
    }
    // Values can hold users' text, which must not end the header or start another.
    headers.forEach((name, value) -> head.set(name, printable(value)));
    return AggregatedHttpResponse.of(head.build(), HttpData.wrap(body));
  }

  private static String printable(String value) {
    char[] chars = value.toCharArray();
    for (int i = 0; i < chars.length; i++) {
      if (chars[i] < ' ' || chars[i] > '~') {
        chars[i] = '?';
      }
    }
    return new String(chars);
  }
}
