package dev.tallygate.bench.run;

import dev.tallygate.v1.QuotaRequest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.stream.IntStream;

/** An endless, seeded series of calls, each with an id of its own. Not thread-safe. */
public final class Workload {
  public static final String TOKENS = "llm_tokens";
  public static final String REQUESTS = "requests";
  private static final int USERS_IN_A_TEAM = 10;

  /** Who calls. */
  public enum Teams {
    /** The nth of 1,000 teams calls in proportion to 1/n. */
    SKEWED(1_000),
    HOT(1),
    /** 100,000 teams whose million users call in turn. */
    MANY(100_000);

    private final int count;

    Teams(int count) {
      this.count = count;
    }

    public int count() {
      return count;
    }
  }

  /** One call or event. */
  public record Use(String id, int teamNumber, String user, int tokens) {
    public String team() {
      return Workload.team(teamNumber);
    }

    public QuotaRequest request() {
      return QuotaRequest.newBuilder()
          .setId(id)
          .setTeam(team())
          .setUser(user)
          .putQuantities(TOKENS, Integer.toString(tokens))
          .putQuantities(REQUESTS, "1")
          .build();
    }
  }

  private final Teams teams;
  private final int[] tokens;
  private final SplittableRandom random;
  private long made;

  Workload(Teams teams, int[] tokens) {
    this.teams = teams;
    this.tokens = tokens;
    this.random = new SplittableRandom(teams.count);
  }

  public static String team(int number) {
    return "team-" + number;
  }

  public Use next() {
    long number = made++;
    int team =
        teams == Teams.MANY
            ? (int) (number * 7_919 % teams.count)
            : (int) Math.pow(teams.count + 1, random.nextDouble()) - 1;
    long user =
        teams == Teams.MANY
            ? number / teams.count % USERS_IN_A_TEAM
            : random.nextInt(USERS_IN_A_TEAM);
    return new Use(
        new UUID(random.nextLong(), number).toString(),
        team,
        "user-" + user,
        tokens[(int) (number % tokens.length)]);
  }

  /** Log-normal around 1,500, as prompts roughly are. */
  public static int[] generatedTokens() {
    Random random = new Random(1);
    return IntStream.generate(() -> 1 + (int) (1_500 * Math.exp(random.nextGaussian())))
        .limit(10_000)
        .toArray();
  }

  public static int[] azureTokens(Path data) throws IOException {
    return Files.readAllLines(data.resolve("azure/AzureLLMInferenceTrace_code.csv")).stream()
        .skip(1)
        .map(line -> line.split(","))
        .mapToInt(cells -> Integer.parseInt(cells[1]) + Integer.parseInt(cells[2]))
        .toArray();
  }
}
