package dev.tallygate.ledger.history;

import java.nio.ByteBuffer;
import java.util.Map;

/**
 * Input that could not be counted, kept so that it can be replayed.
 *
 * @param id the same for the same input, however often it is rejected
 * @param place where it came from, such as a topic, partition and offset
 * @param team the team that it named, or empty
 * @param arrivedAt when it first arrived, which a replay uses as its default time
 * @param payload its bytes as they came
 * @param headers its Kafka headers, which binary CloudEvents need
 */
public record Rejected(
    String id,
    String place,
    String team,
    long arrivedAt,
    String code,
    String message,
    ByteBuffer payload,
    Map<String, String> headers) {}
