package dev.tallygate.bench.run;

import dev.tallygate.server.local.Ports;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** A process under measurement. */
public final class Program implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  private static final Duration QUIET = Duration.ofMillis(200);

  private final Process process;
  private final Path log;

  public Program(Path home, List<String> command) throws IOException {
    log = Files.createTempFile(home, "program", ".log");
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(home.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile());
    builder.environment().keySet().removeIf(name -> name.startsWith("TALLYGATE_"));
    builder.environment().put("XDG_STATE_HOME", home.toString());
    process = builder.start();
  }

  /**
   * Product and baselines get the same flags: those of {@code serve}, a 1 GB heap, and {@code
   * BENCH_JAVA_OPTS}.
   */
  public static Program java(Path home, Class<?> main, String... arguments) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("@" + System.getProperty("tallygate.options"), "-Xmx1g"));
    String more = System.getenv().getOrDefault("BENCH_JAVA_OPTS", "").strip();
    if (!more.isEmpty()) {
      command.addAll(List.of(more.split("\\s+")));
    }
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    command.addAll(List.of(arguments));
    return new Program(home, command);
  }

  public Program await(BooleanSupplier ready) throws IOException {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (!ready.getAsBoolean()) {
      if (!process.isAlive() || System.nanoTime() - deadline > 0) {
        throw new IOException("a process did not get ready:\n" + Files.readString(log));
      }
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(50));
    }
    return this;
  }

  public Program awaitPort(int port) throws IOException {
    return await(
        () -> {
          try {
            new Socket(Ports.LOOPBACK, port).close();
            return true;
          } catch (IOException e) {
            return false;
          }
        });
  }

  public Duration cpu() {
    return process.info().totalCpuDuration().orElseThrow();
  }

  /** Waits for what it does in the background, which would take from a rival's next round. */
  public void settle() {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    Duration before;
    do {
      before = cpu();
      LockSupport.parkNanos(QUIET.toNanos());
    } while (cpu().minus(before).compareTo(QUIET.dividedBy(4)) > 0
        && System.nanoTime() - deadline < 0);
  }

  /** The most memory that it has had resident, as Linux reports it. */
  public long peakResidentBytes() throws IOException {
    return Files.readAllLines(Path.of("/proc/" + process.pid() + "/status")).stream()
        .filter(line -> line.startsWith("VmHWM"))
        .mapToLong(line -> 1024 * Long.parseLong(line.replaceAll("\\D", "")))
        .sum();
  }

  @Override
  public void close() {
    process.destroy();
    process.onExit().completeOnTimeout(process, 30, TimeUnit.SECONDS).join().destroyForcibly();
  }
}
