package dev.tallygate.ledger.refusal;

import java.util.Optional;
import java.util.stream.Stream;

/**
 * A request that cannot be carried out, with a message for the person who sent it. A denial by a
 * limit is not a refusal: it is an ordinary decision.
 */
public final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1L;
  private static final int QUOTED_LENGTH = 80;

  /** What went wrong, in terms that map to one HTTP and one gRPC status. */
  public enum Kind {
    INVALID(400, 3),
    UNAUTHENTICATED(401, 16),
    FORBIDDEN(403, 7),
    NOT_FOUND(404, 5),
    CONFLICT(409, 6),
    TOO_LARGE(413, 8),
    UNAVAILABLE(503, 14);

    private final int httpStatus;
    private final int grpcStatus;

    Kind(int httpStatus, int grpcStatus) {
      this.httpStatus = httpStatus;
      this.grpcStatus = grpcStatus;
    }

    public int httpStatus() {
      return httpStatus;
    }

    public int grpcStatus() {
      return grpcStatus;
    }

    /** The kind with this gRPC status, if there is one. */
    public static Optional<Kind> ofGrpc(int status) {
      return Stream.of(values()).filter(kind -> kind.grpcStatus == status).findFirst();
    }
  }

  private final Kind kind;
  private final String code;

  public Refusal(Kind kind, String code, String message) {
    // Refusals are answers rather than bugs, and can come in floods: no stack trace.
    super(message, null, false, false);
    this.kind = kind;
    this.code = code;
  }

  public static Refusal invalid(String code, String message) {
    return new Refusal(Kind.INVALID, code, message);
  }

  public static Refusal forbidden(String message) {
    return new Refusal(Kind.FORBIDDEN, "forbidden", message);
  }

  public static Refusal notFound(String message) {
    return new Refusal(Kind.NOT_FOUND, "not_found", message);
  }

  public static Refusal conflict(String code, String message) {
    return new Refusal(Kind.CONFLICT, code, message);
  }

  /** The same request may succeed shortly; the caller retries it under the same id. */
  public static Refusal unavailable(String message) {
    return new Refusal(Kind.UNAVAILABLE, "unavailable", message);
  }

  /** Users' text made fit for a message or a log line: quoted, short and on one line. */
  public static String quote(String text) {
    StringBuilder quoted = new StringBuilder("\"");
    text.codePoints()
        .limit(QUOTED_LENGTH)
        .forEach(
            c -> {
              if (Character.isISOControl(c) || Character.getType(c) == Character.SURROGATE) {
                quoted.append(String.format("\\u%04x", c));
              } else {
                quoted.appendCodePoint(c);
              }
            });
    boolean cut = text.codePointCount(0, text.length()) > QUOTED_LENGTH;
    return quoted.append(cut ? "...\"" : "\"").toString();
  }

  public Kind kind() {
    return kind;
  }

  public String code() {
    return code;
  }

  @Override
  public String getMessage() {
    return String.valueOf(super.getMessage());
  }
}
