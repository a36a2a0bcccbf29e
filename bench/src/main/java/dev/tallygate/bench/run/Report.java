package dev.tallygate.bench.run;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** What was measured: each figure's rounds, and the ratios of their medians. */
public final class Report {
  private static final MathContext DIGITS = new MathContext(3);

  private final Map<String, Object> facts = new LinkedHashMap<>();
  private final Map<String, List<Double>> rounds = new LinkedHashMap<>();

  public void fact(String name, Object value) {
    facts.put(name, value);
  }

  /** Adds a round, and shows it as progress. */
  public void round(String figure, double value) {
    rounds.computeIfAbsent(figure, name -> new ArrayList<>()).add(value);
    System.err.println(figure + ": " + rounded(value).toPlainString());
  }

  public double median(String figure) {
    List<Double> sorted = sorted(figure);
    return (sorted.get((sorted.size() - 1) / 2) + sorted.get(sorted.size() / 2)) / 2;
  }

  public double ratio(String figure, String baseline) {
    return median(figure) / median(baseline);
  }

  /** States a figure that has a target. */
  public void headline(String name, double value) {
    fact(name, rounded(value));
  }

  public String json() {
    ObjectNode json = new ObjectMapper().createObjectNode();
    facts.forEach(json::putPOJO);
    ObjectNode figures = json.putObject("figures");
    for (String figure : rounds.keySet()) {
      List<Double> sorted = sorted(figure);
      figures
          .putObject(figure)
          .put("median", rounded(median(figure)))
          .put("min", rounded(sorted.get(0)))
          .put("max", rounded(sorted.get(sorted.size() - 1)))
          .put("rounds", sorted.size());
    }
    return json + "\n";
  }

  public String text() {
    StringBuilder text = new StringBuilder();
    for (String figure : rounds.keySet()) {
      List<Double> sorted = sorted(figure);
      text.append(
          "%-44s %10s   (%s to %s)%n"
              .formatted(
                  figure,
                  rounded(median(figure)),
                  rounded(sorted.get(0)),
                  rounded(sorted.get(sorted.size() - 1))));
    }
    text.append(System.lineSeparator());
    facts.forEach((name, value) -> text.append("%-44s %10s%n".formatted(name, value)));
    return text.toString();
  }

  private List<Double> sorted(String figure) {
    return Objects.requireNonNull(rounds.get(figure), figure).stream().sorted().toList();
  }

  private static BigDecimal rounded(double value) {
    BigDecimal rounded = new BigDecimal(value, DIGITS);
    return rounded.scale() < 0 ? rounded.setScale(0) : rounded;
  }
}
