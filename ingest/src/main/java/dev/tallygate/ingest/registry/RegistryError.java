package dev.tallygate.ingest.registry;

/** An error as Confluent's registry reports it, whose code starts with its HTTP status. */
final class RegistryError extends RuntimeException {
  static final int NO_SUCH_PATH = 404;
  static final int INCOMPATIBLE = 409;
  static final int FORBIDDEN = 40301;
  static final int NO_SUCH_SUBJECT = 40401;
  static final int NO_SUCH_VERSION = 40402;
  static final int NO_SUCH_SCHEMA = 40403;
  static final int INVALID_SCHEMA = 42201;
  static final int INVALID_VERSION = 42202;
  static final int NOT_PERMITTED = 42205;
  static final int INVALID_SUBJECT = 42208;
  static final int STORE_FAILED = 50001;

  private static final long serialVersionUID = 1L;

  private final int code;

  RegistryError(int code, String message) {
    super(message, null, false, false);
    this.code = code;
  }

  int code() {
    return code;
  }

  int status() {
    return code < 1000 ? code : code / 100;
  }
}
