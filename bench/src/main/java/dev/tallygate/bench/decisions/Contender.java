package dev.tallygate.bench.decisions;

import dev.tallygate.bench.redis.BaselineServer;
import dev.tallygate.bench.run.Product;
import dev.tallygate.bench.run.Program;
import dev.tallygate.bench.run.Run;
import dev.tallygate.bench.run.Workload;
import dev.tallygate.server.embedded.Fsync;
import dev.tallygate.server.local.Ports;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.HdrHistogram.Histogram;

/**
 * A server that answers Consume, with the load that it has had. All get the same series of calls.
 */
final class Contender implements AutoCloseable {
  private static final int PACE = 2_000;

  private final Run run;
  private final String name;
  private final List<Program> programs;
  private final Load load;
  private final Runnable catchUp;
  private final boolean counts;
  private final Map<Workload.Teams, Workload> workloads = new EnumMap<>(Workload.Teams.class);

  private Contender(
      Run run, String name, int port, List<Program> programs, Runnable catchUp, boolean counts) {
    this.run = run;
    this.name = name;
    this.programs = programs;
    this.load = run.own(new Load(port));
    this.catchUp = catchUp;
    this.counts = counts;
  }

  static Contender of(Run run, String name, Product product) {
    return new Contender(run, name, product.port(), product.programs(), product::awaitFold, true);
  }

  static Contender redis(Run run, String name, Fsync fsync) throws IOException {
    Path home = run.directory(name);
    int redisPort = Ports.free();
    // Rewrites of the file are off, which spares the baseline their pauses.
    Program redis =
        run.own(
                new Program(
                    home,
                    List.of(
                        "redis-server",
                        "--bind",
                        Ports.LOOPBACK,
                        "--port",
                        "" + redisPort,
                        "--save",
                        "",
                        "--appendonly",
                        "yes",
                        "--auto-aof-rewrite-percentage",
                        "0",
                        "--appendfsync",
                        fsync == Fsync.ALWAYS ? "always" : "everysec")))
            .awaitPort(redisPort);
    int port = Ports.free();
    Program service =
        run.own(Program.java(home, BaselineServer.class, "" + port, "" + redisPort))
            .awaitPort(port);
    return new Contender(run, name, port, List.of(service, redis), () -> {}, true);
  }

  static Contender nothing(Run run, String name) throws IOException {
    int port = Ports.free();
    Program service =
        run.own(Program.java(run.directory(name), BaselineServer.class, "" + port)).awaitPort(port);
    return new Contender(run, name, port, List.of(service), () -> {}, false);
  }

  void warm(Workload.Teams teams, boolean batched, Duration time) {
    load.saturate(workload(teams), batched, time);
    catchUp.run();
  }

  /** Sends batches until it has had this many calls in all. */
  void fill(Workload.Teams teams, long calls) {
    load.saturate(workload(teams), true, sent -> sent < calls);
    catchUp.run();
  }

  long calls() {
    return load.calls();
  }

  /** One round of calls a second. Its time includes the fold's catching up. */
  void throughput(String figure, Workload.Teams teams, boolean batched, Duration time) {
    long before = load.calls();
    long cpuBefore = cpuNanos();
    long start = System.nanoTime();
    warm(teams, batched, time);
    double calls = (double) (load.calls() - before);
    run.report().round(figure + "." + name, calls * 1e9 / (System.nanoTime() - start));
    run.report().round(figure + "." + name + ".cpu_us", (cpuNanos() - cpuBefore) / 1e3 / calls);
    endRound();
  }

  Histogram pace(Duration time) {
    Histogram micros = load.pace(workload(Workload.Teams.SKEWED), PACE, time);
    catchUp.run();
    return micros;
  }

  /** One round of open-loop latency. */
  void latency(Duration time) {
    Histogram micros = pace(time);
    run.report().round("p50_ms." + name, micros.getValueAtPercentile(50) / 1e3);
    run.report().round("p99_ms." + name, micros.getValueAtPercentile(99) / 1e3);
    endRound();
  }

  private void endRound() {
    if (counts) {
      load.checkTotals();
    }
    if (!run.isQuick()) {
      programs.forEach(Program::settle);
    }
  }

  private long cpuNanos() {
    return programs.stream().mapToLong(program -> program.cpu().toNanos()).sum();
  }

  private Workload workload(Workload.Teams teams) {
    return workloads.computeIfAbsent(teams, run::workload);
  }

  /** Stops its processes, so that they take nothing from later rounds. */
  @Override
  public void close() {
    programs.forEach(Program::close);
  }
}
