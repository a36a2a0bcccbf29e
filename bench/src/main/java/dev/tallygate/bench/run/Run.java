package dev.tallygate.bench.run;

import dev.tallygate.server.local.DataDirectory;
import dev.tallygate.server.local.Resources;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** One benchmark's settings, its scratch directory, and the processes that end with it. */
public final class Run implements AutoCloseable {
  public static final int ROUNDS = 3;

  private final boolean quick;
  private final int[] tokens;
  private final Report report;
  private final Path home = Files.createTempDirectory("tallygate-bench");
  private final Resources resources = new Resources();

  public Run(boolean quick, int[] tokens, Report report) throws IOException {
    this.quick = quick;
    this.tokens = tokens;
    this.report = report;
    // Run as root, Postgres is another user, who must reach its directory.
    home.toFile().setExecutable(true, false);
    resources.<AutoCloseable>add(() -> DataDirectory.deleteTree(home));
  }

  public boolean isQuick() {
    return quick;
  }

  /** The one or the other, as {@code --quick} has it. */
  public int size(int whenQuick, int whenFull) {
    return quick ? whenQuick : whenFull;
  }

  public Report report() {
    return report;
  }

  public Workload workload(Workload.Teams teams) {
    return new Workload(teams, tokens);
  }

  public Path directory(String name) throws IOException {
    return Files.createDirectories(home.resolve(name));
  }

  public <T extends AutoCloseable> T own(T resource) {
    return resources.add(resource);
  }

  @Override
  public void close() {
    resources.close();
  }
}
