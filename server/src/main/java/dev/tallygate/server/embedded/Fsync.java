package dev.tallygate.server.embedded;

/** When the embedded broker forces its log to disk. */
public enum Fsync {
  /** Before each acknowledgement. */
  ALWAYS("always"),
  /** At least once a second: a killed process loses nothing, a power cut up to a second. */
  EVERY_SECOND("1s");

  private final String flag;

  Fsync(String flag) {
    this.flag = flag;
  }

  @Override
  public String toString() {
    return flag;
  }
}
