package dev.tallygate.server.books;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tallygate.server.fixture.Endpoint;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.StreamSupport;

/**
 * Sends usage to a node and reads its books, for the tests of the books and of what watches them.
 */
public final class Usage {
  private static final AtomicLong IDS = new AtomicLong();

  private Usage() {}

  /** An event with a fresh id. {@code more} is further JSON fields, each with a comma before it. */
  public static String event(String team, Object time, String metric, Object amount, String more) {
    return """
        {"id": "e%d", "team": "%s", "time": "%s", "quantities": {"%s": "%s"}%s}"""
        .formatted(IDS.incrementAndGet(), team, time, metric, amount, more);
  }

  public static String event(String team, Object time, String metric, Object amount) {
    return event(team, time, metric, amount, "");
  }

  public static void send(Endpoint node, String... events) {
    assertThat(
            node.post("/v1/events", "[" + String.join(",", events) + "]")
                .ok()
                .get("accepted")
                .asInt())
        .isEqualTo(events.length);
  }

  public static void sync(Endpoint node) {
    node.post("/v1/sync", "{}").ok();
  }

  public static JsonNode reconcile(Endpoint node) {
    return node.post("/v1/reconcile", "{}").ok();
  }

  public static Endpoint.Reply consume(Endpoint node, String team, String more) {
    return node.post(
        "/v1/consume",
        """
        {"id": "c%d", "team": "%s", "quantities": {"requests": 1}%s}"""
            .formatted(IDS.incrementAndGet(), team, more));
  }

  /** Each row as its cells with spaces between them. */
  public static List<String> lines(Endpoint node, String sql, Object... parameters) {
    return node.sql(sql, parameters).stream().map(row -> String.join(" ", row)).toList();
  }

  /** The values at these JSON pointers, with spaces between them, for each element. */
  public static List<String> lines(Iterable<JsonNode> array, String... pointers) {
    return StreamSupport.stream(array.spliterator(), false)
        .map(
            element ->
                Arrays.stream(pointers)
                    .map(pointer -> element.at(pointer).asText())
                    .collect(Collectors.joining(" "))
                    .strip())
        .toList();
  }

  public static Endpoint withKey(Endpoint node, String role, String team) {
    return node.as(
        node.post(
                "/v1/keys",
                """
        {"name": "%s", "roles": ["%s"], "team": "%s"}"""
                    .formatted(Endpoint.team("key"), role, team))
            .ok()
            .get("secret")
            .asText());
  }
}
