package dev.tallygate.bench.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.Timestamp;
import com.linecorp.armeria.server.ServiceRequestContext;
import dev.tallygate.bench.run.Product;
import dev.tallygate.bench.run.Workload;
import dev.tallygate.v1.Decision;
import dev.tallygate.v1.GetLimitsResponse;
import dev.tallygate.v1.LimitStatus;
import dev.tallygate.v1.QuotaRequest;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.HexFormat;
import java.util.concurrent.CompletableFuture;

/**
 * The benchmark's three limits and the check for a repeated id, as one Redis script. It makes the
 * fewest calls that can do the job, one read and one write, and so leaves old periods' keys behind.
 */
final class RedisQuota {
  private static final String SCRIPT =
      """
      local stored = redis.call('MGET', KEYS[1], KEYS[2], KEYS[3], KEYS[4])
      local month, day, user = stored[2] or 0, stored[3] or 0, stored[4] or 0
      local m, d, u, max = month + ARGV[1], day + ARGV[2], user + ARGV[1], ARGV[3] + 0
      if stored[1] then return 'duplicate ' .. month .. ' ' .. day .. ' ' .. user end
      if m > max or d > max or u > max then return 'denied ' .. month .. ' ' .. day .. ' ' .. user end
      m, d, u = string.format('%d', m), string.format('%d', d), string.format('%d', u)
      redis.call('MSET', KEYS[1], '1', KEYS[2], m, KEYS[3], d, KEYS[4], u)
      return 'allowed ' .. m .. ' ' .. d .. ' ' .. u
      """;
  private static final String MAX = Long.toString(Product.MAX);
  private static final long DAY = Duration.ofDays(1).toSeconds();

  private final String digest;
  private final ThreadLocal<RedisConnection> connections;

  RedisQuota(int port) throws NoSuchAlgorithmException {
    digest =
        HexFormat.of().formatHex(MessageDigest.getInstance("SHA-1").digest(SCRIPT.getBytes(UTF_8)));
    connections =
        ThreadLocal.withInitial(
            () -> {
              RedisConnection connection =
                  new RedisConnection(
                      ServiceRequestContext.current().eventLoop().withoutContext(), port);
              connection.send("SCRIPT", "LOAD", SCRIPT);
              return connection;
            });
  }

  CompletableFuture<Decision> consume(QuotaRequest request) {
    LocalDate today = LocalDate.now(ZoneOffset.UTC);
    String team = request.getTeam();
    return connections
        .get()
        .send(
            "EVALSHA",
            digest,
            "4",
            "i:" + team + ":" + request.getId(),
            monthKey(team, today),
            "d:" + team + ":" + today.toEpochDay(),
            "u:" + team + ":" + request.getUser() + ":" + today.toEpochDay(),
            request.getQuantitiesOrThrow(Workload.TOKENS),
            request.getQuantitiesOrThrow(Workload.REQUESTS),
            MAX)
        .thenApply(reply -> decision(reply.split(" "), today));
  }

  CompletableFuture<GetLimitsResponse> limits(String team) {
    return connections
        .get()
        .send("INCRBY", monthKey(team, LocalDate.now(ZoneOffset.UTC)), "0")
        .thenApply(
            reply ->
                GetLimitsResponse.newBuilder()
                    .addLimits(
                        LimitStatus.newBuilder()
                            .setName(Product.CHECKED)
                            .setUsed(reply.substring(1)))
                    .build());
  }

  private static String monthKey(String team, LocalDate today) {
    return "m:" + team + ":" + today.getYear() + ":" + today.getMonthValue();
  }

  /** The answer that Tallygate gives, from the script's outcome and its three counters. */
  static Decision decision(String[] reply, LocalDate today) {
    long tomorrow = today.toEpochDay() + 1;
    return Decision.newBuilder()
        .setAllowed(!reply[0].equals("denied"))
        .setDuplicate(reply[0].equals("duplicate"))
        .setCost("0")
        .addLimits(
            status(
                Product.CHECKED,
                Workload.TOKENS,
                reply[1],
                tomorrow - today.getDayOfMonth() + today.lengthOfMonth(),
                today.lengthOfMonth()))
        .addLimits(status("day", Workload.REQUESTS, reply[2], tomorrow, 1))
        .addLimits(status("user", Workload.TOKENS, reply[3], tomorrow, 1))
        .build();
  }

  private static LimitStatus status(
      String name, String metric, String used, long endDay, int days) {
    return LimitStatus.newBuilder()
        .setName(name)
        .setMetric(metric)
        .setMax(MAX)
        .setUsed(used)
        .setReserved("0")
        .setRemaining(Long.toString(Product.MAX - Long.parseLong(used)))
        .setResetsAt(Timestamp.newBuilder().setSeconds(endDay * DAY))
        .setWindowSeconds(days * DAY)
        .build();
  }
}
