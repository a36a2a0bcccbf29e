package dev.tallygate.ledger.provider;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class TokenEstimatesTest {
  @Test
  void dividesCharactersByThreeAndAHalfRoundingUp() {
    assertThat(TokenEstimates.count("", null, false)).isZero();
    assertThat(TokenEstimates.count("a", null, false)).isEqualTo(1);
    assertThat(TokenEstimates.count("a".repeat(7), "gpt-4o", false)).isEqualTo(2);
    assertThat(TokenEstimates.count("a".repeat(8), null, false)).isEqualTo(3);
    assertThat(TokenEstimates.count("😀".repeat(7), null, false)).isEqualTo(2);
  }

  @Test
  void usesTheTokenizerOfTheModelWhenAskedToBeExact() {
    String birthday = "お誕生日おめでとう";
    assertThat(TokenEstimates.count(birthday, "gpt-4-turbo", true)).isEqualTo(9);
    assertThat(TokenEstimates.count(birthday, "openai/gpt-4o-mini", true)).isEqualTo(8);
    assertThat(TokenEstimates.count(birthday, "claude-sonnet-4-5", true)).isEqualTo(3);
  }

  @Test
  void countsSpecialTokensInUsersTextAsText() {
    assertThat(TokenEstimates.count("<|endoftext|>", "gpt-4", true)).isEqualTo(7);
  }
}
