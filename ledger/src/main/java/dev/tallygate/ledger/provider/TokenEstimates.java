package dev.tallygate.ledger.provider;

import com.knuddels.jtokkit.Encodings;
import com.knuddels.jtokkit.api.EncodingRegistry;
import com.knuddels.jtokkit.api.EncodingType;
import dev.tallygate.ledger.policy.Metric;
import dev.tallygate.ledger.refusal.Refusal;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Says how many tokens a text will take. */
public final class TokenEstimates {
  private static final EncodingRegistry TOKENIZERS = Encodings.newLazyEncodingRegistry();
  private static final Pattern O200K =
      Pattern.compile("gpt-(4o|4\\.[15]|5|oss)|chatgpt-4o|o[134](-|$)");
  private static final Pattern CL100K =
      Pattern.compile("gpt-(4|3\\.?5)|text-embedding-(3|ada-002)");

  private TokenEstimates() {}

  /** A call's quantities, with the input tokens that its text stands for unless that is empty. */
  public static Map<String, String> withText(
      Map<String, String> quantities,
      boolean hasResponse,
      String text,
      @Nullable String model,
      boolean exact) {
    if (text.isEmpty()) {
      return quantities;
    }
    if (hasResponse || quantities.containsKey(Metric.TOKENS_INPUT)) {
      throw Refusal.invalid(
          "invalid_field",
          "text: stands for "
              + Metric.TOKENS_INPUT
              + ", which the call also gives; send one of them");
    }
    Map<String, String> all = new HashMap<>(quantities);
    all.put(Metric.TOKENS_INPUT, Long.toString(count(text, model, exact)));
    return all;
  }

  /**
   * Characters / 3.5 rounded up, or the tokenizer's own count.
   *
   * @param exact whether to use the model's tokenizer, if it has a public one
   */
  public static long count(String text, @Nullable String model, boolean exact) {
    EncodingType tokenizer = exact && model != null ? tokenizer(model) : null;
    if (tokenizer != null) {
      return TOKENIZERS.getEncoding(tokenizer).countTokensOrdinary(text);
    }
    return (2L * text.codePointCount(0, text.length()) + 6) / 7;
  }

  private static @Nullable EncodingType tokenizer(String model) {
    String name =
        model
            .substring(model.lastIndexOf('/') + 1)
            .toLowerCase(Locale.ROOT)
            .replaceFirst("^ft:", "");
    if (O200K.matcher(name).lookingAt()) {
      return EncodingType.O200K_BASE;
    }
    return CL100K.matcher(name).lookingAt() ? EncodingType.CL100K_BASE : null;
  }
}
