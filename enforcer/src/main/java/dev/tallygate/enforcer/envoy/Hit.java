package dev.tallygate.enforcer.envoy;

import static java.util.Objects.requireNonNullElse;

import dev.tallygate.envoy.Pair;
import dev.tallygate.envoy.RateLimitDescriptor;
import dev.tallygate.envoy.RateLimitRequest;
import dev.tallygate.ledger.event.Event;
import dev.tallygate.ledger.event.Fields;
import dev.tallygate.ledger.policy.Metric;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.v1.QuotaRequest;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What one or more descriptors say about a proxied request.
 *
 * @param happened whether it is counted whatever the limits say, as reports and refunds are
 * @param amount 0 asks only whether there is room left
 * @param attributes the team, the user and the dimensions
 * @param descriptors the places in the request of the descriptors that said it
 */
record Hit(
    boolean happened,
    String metric,
    String amount,
    Map<String, String> attributes,
    List<Integer> descriptors) {
  static final String TEAM = "team";

  private static final String METRIC = "metric";
  private static final String REPORTED = "reported";
  private static final int MAX_DESCRIPTORS = 64;

  /**
   * Reads a request. Envoy describes one request once for each limit, as in {@code [team]} and
   * {@code [team, user]}; those that agree are joined, so that the team is charged once.
   *
   * @param ownTeam stands in where no descriptor names a team
   */
  static List<Hit> of(RateLimitRequest request, @Nullable String ownTeam) {
    if (request.getDescriptorsCount() == 0 || request.getDescriptorsCount() > MAX_DESCRIPTORS) {
      throw Refusal.invalid(
          "invalid_field",
          "descriptors: has "
              + request.getDescriptorsCount()
              + "; expected 1 to "
              + MAX_DESCRIPTORS);
    }
    List<Hit> read =
        IntStream.range(0, request.getDescriptorsCount())
            .mapToObj(index -> read(request, index))
            .toList();
    List<String> teams =
        read.stream()
            .map(hit -> hit.attributes.get(TEAM))
            .filter(Objects::nonNull)
            .distinct()
            .toList();
    String usualTeam = teams.isEmpty() ? ownTeam : teams.size() == 1 ? teams.get(0) : null;
    List<Hit> hits = new ArrayList<>();
    for (Hit hit : read) {
      if (usualTeam != null) {
        hit.attributes.put(TEAM, usualTeam);
      } else if (!hit.attributes.containsKey(TEAM)) {
        throw Refusal.invalid(
            "missing_field",
            "descriptors[" + hit.descriptors.get(0) + "]: needs an entry with the key team");
      }
      hits.stream()
          .filter(hit::agreesWith)
          .findFirst()
          .ifPresentOrElse(
              earlier -> {
                earlier.attributes.putAll(hit.attributes);
                earlier.descriptors.addAll(hit.descriptors);
              },
              () -> hits.add(hit));
    }
    return hits;
  }

  private static Hit read(RateLimitRequest request, int index) {
    RateLimitDescriptor descriptor = request.getDescriptors(index);
    String place = "descriptors[" + index + "]: ";
    if (descriptor.getEntriesCount() > Fields.MAX_ENTRIES) {
      throw Refusal.invalid(
          "invalid_field",
          place
              + "has "
              + descriptor.getEntriesCount()
              + " entries; the most is "
              + Fields.MAX_ENTRIES);
    }
    Map<String, String> entries = new HashMap<>();
    for (Pair entry : descriptor.getEntriesList()) {
      String before = entries.put(entry.getKey(), entry.getValue());
      if (before != null && !before.equals(entry.getValue())) {
        throw Refusal.invalid(
            "invalid_field",
            place
                + "has two values for "
                + Refusal.quote(entry.getKey())
                + "; give each action its own descriptor_key");
      }
    }
    String metric = requireNonNullElse(entries.remove(METRIC), Metric.REQUESTS);
    String reported = requireNonNullElse(entries.remove(REPORTED), "false");
    if (!reported.equals("true") && !reported.equals("false")) {
      throw Refusal.invalid(
          "invalid_field",
          place + "reported is " + Refusal.quote(reported) + "; expected true or false");
    }
    long hits =
        descriptor.hasHitsAddend()
            ? descriptor.getHitsAddend().getValue()
            : Math.max(1, Integer.toUnsignedLong(request.getHitsAddend()));
    boolean refund = hits != 0 && descriptor.getIsNegativeHits();
    return new Hit(
        refund || (hits != 0 && reported.equals("true")),
        metric,
        (refund ? "-" : "") + Long.toUnsignedString(hits),
        entries,
        new ArrayList<>(List.of(index)));
  }

  private boolean agreesWith(Hit other) {
    return happened == other.happened
        && metric.equals(other.metric)
        && amount.equals(other.amount)
        && attributes.entrySet().stream()
            .allMatch(
                entry ->
                    entry
                        .getValue()
                        .equals(other.attributes.getOrDefault(entry.getKey(), entry.getValue())));
  }

  /** Envoy's calls carry no id, so each gets a new one. */
  QuotaRequest call(String domain) {
    QuotaRequest.Builder call =
        QuotaRequest.newBuilder()
            .setId(UUID.randomUUID().toString())
            .setSource(domain)
            .putQuantities(metric, amount)
            // Joined descriptors tell their limits apart by `per`, which only an explanation has.
            .setExplain(descriptors.size() > 1);
    attributes.forEach(
        (key, value) -> {
          switch (key) {
            case TEAM -> call.setTeam(value);
            case Event.USER -> call.setUser(value);
            default -> call.putDimensions(key, value);
          }
        });
    return call.build();
  }
}
