package dev.tallygate.aggregator.format;

import dev.tallygate.ledger.account.Account;
import dev.tallygate.ledger.account.Counter;
import dev.tallygate.ledger.account.Scope;
import dev.tallygate.ledger.account.Shape;
import dev.tallygate.ledger.window.Window;
import dev.tallygate.topics.format.In;
import dev.tallygate.topics.format.Out;
import java.util.List;

/** Accounts as they are stored. */
public final class AccountFormat {
  /** A window without figures is stored as its index here: add new ones at the end. */
  private static final List<Window> PLAIN =
      List.of(
          Window.Untimed.NONE,
          Window.Untimed.CALL,
          Window.Calendar.MINUTE,
          Window.Calendar.HOUR,
          Window.Calendar.DAY,
          Window.Calendar.WEEK,
          Window.Calendar.MONTH);

  private static final int FIXED = -1;
  private static final int ANCHORED_MONTH = -2;
  private static final int SLIDING = -3;

  private AccountFormat() {}

  public static byte[] encode(Account account) {
    long clock = account.clock();
    return Versions.writing()
        .number(clock)
        .map(
            account.counters(),
            (out, counters) -> out.list(counters, (same, counter) -> write(out, counter, clock)))
        .map(account.blocks(), Out::number)
        .map(
            account.grants(),
            (out, use) -> out.number(use.periodStart()).amount(use.carried()).amount(use.spent()))
        .map(
            account.marks(),
            (out, mark) ->
                out.number(mark.periodStart())
                    .amount(mark.max())
                    .amount(mark.share())
                    .flag(mark.forecast()))
        .toBytes();
  }

  public static Account decode(byte[] bytes) {
    In in = Versions.reading(bytes);
    long clock = in.number();
    return new Account(
        clock,
        in.map(counters -> counters.list(counter -> readCounter(counter, clock))),
        in.map(In::number),
        in.map(use -> new Account.GrantUse(use.number(), use.amount(), use.amount())),
        in.map(
            mark ->
                new Account.AlertMark(mark.number(), mark.amount(), mark.amount(), mark.flag())));
  }

  static void write(Out out, Scope scope) {
    out.text(scope.team());
    out.text(scope.per());
    out.text(scope.value());
  }

  static Scope readScope(In in) {
    return new Scope(in.text(), in.text(), in.text());
  }

  /** Times are written as distances from a time near them, which makes them short. */
  private static void write(Out out, Counter counter, long clock) {
    write(out, counter.shape().window());
    out.texts(counter.shape().where())
        .number(counter.shape().since())
        .number(clock - counter.wantedAt());
    out.list(
        counter.buckets(),
        (same, bucket) ->
            out.number(clock - bucket.start())
                .number(bucket.end() - clock)
                .number(clock - bucket.first())
                .number(clock - bucket.last())
                .amount(bucket.amount()));
  }

  private static Counter readCounter(In in, long clock) {
    Shape shape = Shape.of(readWindow(in), in.texts(), in.number());
    long wantedAt = clock - in.number();
    return new Counter(
        shape,
        in.list(
            same ->
                new Counter.Bucket(
                    clock - in.number(),
                    clock + in.number(),
                    clock - in.number(),
                    clock - in.number(),
                    in.amount())),
        wantedAt);
  }

  private static void write(Out out, Window window) {
    if (window instanceof Window.Fixed fixed) {
      out.number(FIXED);
      out.number(fixed.length());
      out.number(fixed.anchor());
    } else if (window instanceof Window.AnchoredMonth month) {
      out.number(ANCHORED_MONTH);
      out.number(month.anchor());
    } else if (window instanceof Window.Sliding sliding) {
      out.number(SLIDING);
      out.number(sliding.length());
    } else {
      out.number(PLAIN.indexOf(window));
    }
  }

  private static Window readWindow(In in) {
    int kind = (int) in.number();
    return switch (kind) {
      case FIXED -> new Window.Fixed(in.number(), in.number());
      case ANCHORED_MONTH -> new Window.AnchoredMonth(in.number());
      case SLIDING -> new Window.Sliding(in.number());
      default -> PLAIN.get(kind);
    };
  }
}
