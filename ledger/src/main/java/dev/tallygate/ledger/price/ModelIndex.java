package dev.tallygate.ledger.price;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds a model's price in one list. Safe for many threads. */
final class ModelIndex {
  private static final int MAX_REMEMBERED = 4096;
  private static final int MAX_NAME = 256;
  private static final Pattern DATE_SUFFIX = Pattern.compile("[-@](\\d{4}-\\d{2}-\\d{2}|\\d{8})$");
  private static final Comparator<Entry> BEST_FIRST =
      Comparator.comparing((Entry entry) -> entry.price().scope(), Scope.NARROWEST_FIRST)
          .thenComparingInt(entry -> -entry.pattern().precision())
          .thenComparing(entry -> entry.price().scope(), Scope.LATEST_FIRST);

  private record Entry(ModelPattern pattern, ModelPrice price) {}

  /** A price that may apply, with the provider that the model's name began with, if any. */
  private record Candidate(ModelPrice price, @Nullable String provider) {}

  private final Map<String, List<Entry>> exact = new HashMap<>();
  private final List<Entry> inexact = new ArrayList<>();
  private final Map<String, List<Candidate>> remembered = new ConcurrentHashMap<>();

  ModelIndex(List<ModelPrice> prices) {
    for (ModelPrice price : prices) {
      for (ModelPattern pattern : price.models()) {
        String name = pattern.exactName();
        (name == null ? inexact : exact.computeIfAbsent(name, absent -> new ArrayList<>()))
            .add(new Entry(pattern, price));
      }
    }
  }

  @Nullable ModelPrice find(String model, Use use) {
    for (Candidate candidate : candidates(model)) {
      if (candidate.price().scope().covers(use, candidate.provider())) {
        return candidate.price();
      }
    }
    return null;
  }

  /** Every price that the name matches, at any time and under any condition. */
  List<ModelPrice> matching(String model) {
    return candidates(model).stream().map(Candidate::price).distinct().toList();
  }

  private List<Candidate> candidates(String model) {
    if ((exact.isEmpty() && inexact.isEmpty()) || model.length() > MAX_NAME) {
      return List.of();
    }
    List<Candidate> candidates = remembered.get(model);
    if (candidates == null) {
      candidates = search(model.strip().toLowerCase(Locale.ROOT));
      if (remembered.size() >= MAX_REMEMBERED) {
        remembered.clear();
      }
      remembered.put(model, candidates);
    }
    return candidates;
  }

  private List<Candidate> search(String name) {
    List<Candidate> found = new ArrayList<>();
    collect(name, null, found);
    int slash = name.indexOf('/');
    if (slash > 0) {
      // Gateways put the provider first; Google's own API puts "models" there.
      String prefix = name.substring(0, slash);
      collect(
          name.substring(slash + 1),
          prefix.equals("models") ? null : Providers.usualName(prefix),
          found);
    }
    return List.copyOf(found);
  }

  private void collect(String name, @Nullable String provider, List<Candidate> found) {
    for (String spelling : List.of(name, DATE_SUFFIX.matcher(name).replaceFirst(""))) {
      List<Entry> entries = new ArrayList<>(exact.getOrDefault(spelling, List.of()));
      inexact.stream().filter(entry -> entry.pattern().matches(spelling)).forEach(entries::add);
      entries.sort(BEST_FIRST);
      entries.stream()
          .map(entry -> new Candidate(entry.price(), provider))
          .filter(candidate -> !found.contains(candidate))
          .forEach(found::add);
    }
  }
}
