import dev.tallygate.client.FailureMode;
import dev.tallygate.client.Reservation;
import dev.tallygate.client.Tallygate;
import dev.tallygate.client.Usage;
import java.time.Duration;
import java.util.List;

/**
 * The heart of an LLM gateway: reserve before the model is called, settle with its response.
 *
 * <pre>java -cp 'lib/*' Gateway.java URL TEAM PROMPT...</pre>
 *
 * <p>The key comes from TALLYGATE_KEY.
 */
final class Gateway {
  private static final int MAX_OUTPUT_TOKENS = 500;

  private Gateway() {}

  public static void main(String[] arguments) {
    try (Tallygate tallygate =
        Tallygate.builder(List.of(arguments[0]), System.getenv("TALLYGATE_KEY"), FailureMode.CLOSED)
            .deadline(Duration.ofSeconds(20))
            .build()) {
      for (String prompt : List.of(arguments).subList(2, arguments.length)) {
        System.out.println(handle(tallygate, arguments[1], prompt));
      }
    }
  }

  private static String handle(Tallygate tallygate, String team, String prompt) {
    Usage atMost =
        Usage.of(team)
            .dimension("model", "gpt-4o")
            .text(prompt, false)
            .quantity("llm_tokens_output", MAX_OUTPUT_TOKENS)
            .quantity("requests", 1);
    try (Reservation reservation = tallygate.reserve(atMost)) {
      if (!reservation.allowed()) {
        return "denied: " + reservation.decision().getCode();
      }
      // If this throws, closing the reservation frees the hold.
      String response = callModel(prompt);
      return "cost: " + reservation.settle(new Usage().llm("openai", response)).getCost();
    }
  }

  /** Put your provider's call here. */
  private static String callModel(String prompt) {
    return """
        {"model": "gpt-4o", "usage": {"prompt_tokens": %d, "completion_tokens": 120}}
        """
        .formatted(prompt.split(" ").length);
  }
}
