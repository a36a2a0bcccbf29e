package dev.tallygate.server.demo;

import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.server.cli.Remote;
import dev.tallygate.v1.Decision;
import dev.tallygate.v1.QuotaGrpc;
import dev.tallygate.v1.QuotaRequest;
import dev.tallygate.v1.SettleRequest;
import java.io.PrintWriter;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Live calls from every team, and one agent that runs in a loop whenever it is let. */
final class Traffic implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Traffic.class);
  private static final Duration TICK = Duration.ofMillis(250);

  /** Time to open the console before the agent starts. */
  private static final Duration CALM = Duration.ofSeconds(15);

  private static final Duration RETRY = Duration.ofSeconds(5);

  private final Remote node;
  private final PrintWriter out;
  private final Random random = new Random();
  private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
  private long calls;
  private int runs;
  private Instant nextRun = Instant.now().plus(CALM);

  Traffic(Remote node, PrintWriter out) {
    this.node = node;
    this.out = out;
  }

  Traffic start() {
    timer.scheduleWithFixedDelay(this::tick, 0, TICK.toMillis(), TimeUnit.MILLISECONDS);
    return this;
  }

  private void tick() {
    Instant now = Instant.now();
    try {
      for (Customer customer : Customer.ALL) {
        if (random.nextDouble() < customer.rateAt(now) * TICK.toMillis() / 60_000) {
          call(customer);
        }
      }
      if (now.isAfter(nextRun)) {
        runAgent(now);
      }
    } catch (Refusal refusal) {
      // A visitor may have switched a metric off; the other calls go on.
      LOG.debug("A demo call was refused: {}", refusal.getMessage());
    }
  }

  /** Most calls are charged at once. The rest reserve an estimate and settle what they used. */
  private void call(Customer customer) {
    Map<String, String> quantities = customer.quantities(1, random);
    QuotaRequest call =
        request(customer.team(), customer.user(random))
            .putAllQuantities(quantities)
            .putAllDimensions(
                customer.dimensions(
                    customer.models().get(random.nextInt(customer.models().size()))))
            .build();
    if (random.nextInt(3) > 0) {
      node.call(QuotaGrpc.getConsumeMethod(), call);
    } else if (node.call(QuotaGrpc.getReserveMethod(), call).getAllowed()) {
      node.call(
          QuotaGrpc.getSettleMethod(),
          SettleRequest.newBuilder()
              .setTeam(call.getTeam())
              .setSource(call.getSource())
              .setId(call.getId())
              .putAllQuantities(customer.quantities(1, random))
              .setSuccess(random.nextInt(40) > 0)
              .setUsefulOutput(
                  Integer.toString(customer.tokensPerCall() * (50 + random.nextInt(40)) / 100))
              .build());
    }
  }

  private void runAgent(Instant now) {
    Decision decision =
        node.call(
            QuotaGrpc.getConsumeMethod(),
            request("research", "u2")
                .putDimensions("agent", "crawler")
                .putDimensions("model", "gpt-4.1")
                .putDimensions("service", "research")
                .putAllQuantities(
                    Map.of(
                        "agent_runs",
                        "1",
                        "requests",
                        "1",
                        "llm_tokens_input",
                        "24000",
                        "llm_tokens_output",
                        "900"))
                .build());
    if (decision.getAllowed()) {
      if (runs++ == 0) {
        out.println("Agent crawler of team research has started to loop.");
      }
      return;
    }
    if (runs > 0) {
      out.println("Agent crawler was stopped after " + runs + " runs: " + decision.getMessage());
    }
    runs = 0;
    nextRun = now.plus(RETRY);
  }

  private QuotaRequest.Builder request(String team, String user) {
    return QuotaRequest.newBuilder()
        .setTeam(team)
        .setUser(user)
        .setSource("demo")
        .setId("call-" + ++calls);
  }

  @Override
  public void close() {
    timer.shutdownNow();
  }
}
