package dev.tallygate.aggregator.format;

import dev.tallygate.ledger.event.Identity;
import dev.tallygate.ledger.fold.Operation;
import dev.tallygate.topics.format.EventFormat;
import dev.tallygate.topics.format.In;
import dev.tallygate.topics.format.Out;
import java.util.ArrayList;

/** The records of {@code usage.decisions}. */
public final class LogFormat {
  private static final int MARKER = 0;
  private static final int BATCH = 1;

  private static final int CHARGE = 0;
  private static final int HOLD = 1;
  private static final int FREE = 2;
  private static final int REVERSE = 3;
  private static final int BLOCK = 4;

  private LogFormat() {}

  public static byte[] marker(boolean rebuild) {
    Out out = Versions.writing();
    out.number(MARKER);
    out.flag(rebuild);
    return out.toBytes();
  }

  /** Writes a batch one operation at a time, so that its owner can stop at a size. */
  public static final class BatchWriter {
    private final Out out = Versions.writing();

    public BatchWriter(long epoch, long number, long at) {
      out.number(BATCH);
      out.number(epoch);
      out.number(number);
      out.number(at);
    }

    public void add(Operation operation) {
      out.flag(true);
      write(out, operation);
    }

    public int size() {
      return out.size();
    }

    public byte[] finish() {
      out.flag(false);
      return out.toBytes();
    }
  }

  public static LogRecord decode(byte[] bytes) {
    In in = Versions.reading(bytes);
    if (in.choice(2) == MARKER) {
      return new LogRecord.Marker(in.flag());
    }
    LogRecord.Batch batch =
        new LogRecord.Batch(in.number(), in.number(), in.number(), new ArrayList<>());
    while (in.flag()) {
      batch.operations().add(read(in));
    }
    return batch;
  }

  private static void write(Out out, Operation operation) {
    if (operation instanceof Operation.Charge charge) {
      out.number(CHARGE);
      EventFormat.write(out, charge.event());
    } else if (operation instanceof Operation.Hold hold) {
      out.number(HOLD);
      ReceiptFormat.write(out, hold.reservation());
    } else if (operation instanceof Operation.Free free) {
      out.number(FREE);
      write(out, free.identity());
      out.flag(free.expired());
    } else if (operation instanceof Operation.Reverse reverse) {
      out.number(REVERSE);
      write(out, reverse.identity());
      out.text(reverse.reason());
    } else {
      Operation.Block block = (Operation.Block) operation;
      out.number(BLOCK);
      AccountFormat.write(out, block.scope());
      out.text(block.limit());
      out.number(block.until());
    }
  }

  private static Operation read(In in) {
    int kind = (int) in.number();
    return switch (kind) {
      case CHARGE -> new Operation.Charge(EventFormat.read(in));
      case HOLD -> new Operation.Hold(ReceiptFormat.readReservation(in));
      case FREE -> new Operation.Free(readIdentity(in), in.flag());
      case REVERSE -> new Operation.Reverse(readIdentity(in), in.text());
      case BLOCK -> new Operation.Block(AccountFormat.readScope(in), in.text(), in.number());
      default -> throw new IllegalArgumentException("unknown operation " + kind);
    };
  }

  static void write(Out out, Identity identity) {
    out.text(identity.team());
    out.text(identity.source());
    out.text(identity.id());
  }

  private static Identity readIdentity(In in) {
    return new Identity(in.text(), in.text(), in.text());
  }
}
