package dev.tallygate.ledger.price;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.provider.Part;
import java.math.BigDecimal;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Adds up the cost of one event, which is rounded once, at the end. */
final class Bill {
  private static final int PER_MILLION = 6;
  private static final int PER_THOUSAND = 3;

  /** Parts of the input, each with the parts whose rates stand in when it has none. */
  private static final Part[][] CACHED_MEDIA = {
    {Part.CACHE_READ_AUDIO, Part.CACHE_READ, Part.INPUT_AUDIO, Part.INPUT},
    {Part.CACHE_READ_IMAGE, Part.CACHE_READ, Part.INPUT_IMAGE, Part.INPUT},
    {Part.CACHE_READ_VIDEO, Part.CACHE_READ, Part.INPUT_VIDEO, Part.INPUT}
  };

  private static final Part[] FRESH_MEDIA = {Part.INPUT_AUDIO, Part.INPUT_IMAGE, Part.INPUT_VIDEO};
  private static final Part[] OUTPUT_PARTS = {
    Part.REASONING, Part.OUTPUT_AUDIO, Part.OUTPUT_IMAGE, Part.OUTPUT_VIDEO
  };

  private @Nullable BigDecimal total;
  private boolean unpriced;

  void add(BigDecimal cost) {
    total = total == null ? cost : total.add(cost);
  }

  void markUnpriced() {
    unpriced = true;
  }

  /** Charges each token once, at the rate of the narrowest part that it belongs to. */
  void addCall(ModelPrice price, Map<Part, Amount> counts) {
    Amount reads = count(counts, Part.CACHE_READ);
    Amount writes = count(counts, Part.CACHE_WRITE);
    Amount input = count(counts, Part.INPUT).max(reads.plus(writes));
    Map<Part, Amount> rates = price.ratesAt(input);
    add(BigDecimal.ZERO);

    Amount fresh = input.minus(reads).minus(writes);
    for (int medium = 0; medium < FRESH_MEDIA.length; medium++) {
      Amount cached = count(counts, CACHED_MEDIA[medium][0]).min(reads);
      reads = reads.minus(charge(cached, rates, CACHED_MEDIA[medium]));
      Amount uncached = count(counts, FRESH_MEDIA[medium]).minus(cached).clamp(Amount.ZERO, fresh);
      fresh = fresh.minus(charge(uncached, rates, FRESH_MEDIA[medium], Part.INPUT));
    }
    Amount forAnHour = count(counts, Part.CACHE_WRITE_1H).min(writes);
    charge(forAnHour, rates, Part.CACHE_WRITE_1H, Part.CACHE_WRITE, Part.INPUT);
    charge(writes.minus(forAnHour), rates, Part.CACHE_WRITE, Part.INPUT);
    charge(reads, rates, Part.CACHE_READ, Part.INPUT);
    charge(fresh, rates, Part.INPUT);

    Amount output = counts.getOrDefault(Part.OUTPUT, count(counts, Part.REASONING));
    for (Part part : OUTPUT_PARTS) {
      output = output.minus(charge(count(counts, part).min(output), rates, part, Part.OUTPUT));
    }
    charge(output, rates, Part.OUTPUT);

    addFee(count(counts, Part.WEB_SEARCH), rates.get(Part.WEB_SEARCH));
    addFee(count(counts, Part.REQUEST), rates.get(Part.REQUEST));
  }

  /** Takes off what a call with these counts costs. */
  void refundCall(ModelPrice price, Map<Part, Amount> counts) {
    Bill call = new Bill();
    call.addCall(price, counts);
    add(call.total == null ? BigDecimal.ZERO : call.total.negate());
    unpriced |= call.unpriced;
  }

  PriceBook.Quote quote() {
    return new PriceBook.Quote(total == null ? null : Amount.rounded(total), unpriced);
  }

  /** Charges the tokens at the first of the rates that exists, and returns them. */
  private Amount charge(Amount tokens, Map<Part, Amount> rates, Part... choices) {
    if (tokens.isZero()) {
      return tokens;
    }
    for (Part choice : choices) {
      Amount rate = rates.get(choice);
      if (rate != null) {
        add(tokens.toBigDecimal().multiply(rate.toBigDecimal()).movePointLeft(PER_MILLION));
        return tokens;
      }
    }
    markUnpriced();
    return tokens;
  }

  private void addFee(Amount count, @Nullable Amount rate) {
    if (rate != null) {
      add(count.toBigDecimal().multiply(rate.toBigDecimal()).movePointLeft(PER_THOUSAND));
    }
  }

  private static Amount count(Map<Part, Amount> counts, Part part) {
    return counts.getOrDefault(part, Amount.ZERO);
  }
}
