package dev.tallygate.ledger.policy.watch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.history.Alert;
import dev.tallygate.ledger.policy.AbusePattern;
import dev.tallygate.ledger.policy.AbuseRule;
import dev.tallygate.ledger.policy.AbuseSettings;
import dev.tallygate.ledger.policy.AlertDestinations;
import dev.tallygate.ledger.policy.Metrics;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.ledger.syntax.Node;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SectionsTest {
  private static final String SECRET = "whsec_" + Base64.getEncoder().encodeToString(new byte[24]);

  private static AbuseSettings abuse(String yaml) {
    return AbuseSection.read(Node.parse("abuse: " + yaml).get("abuse"), Metrics.BUILT_IN);
  }

  private static AlertDestinations alerts(String yaml) {
    return AlertSection.read(Node.parse("alerts: " + yaml.replace("SECRET", SECRET)).get("alerts"));
  }

  @Test
  void missingSectionsGiveTheDefaults() {
    assertThat(AbuseSection.read(Node.ABSENT, Metrics.BUILT_IN)).isEqualTo(AbuseSettings.DEFAULT);
    assertThat(AlertSection.read(Node.ABSENT)).isEqualTo(AlertDestinations.NONE);
  }

  @Test
  void patternsAreOverriddenFieldByField() {
    AbuseSettings settings =
        abuse("{act: true, patterns: {agent_loop: {threshold: 80, by: user}}}");
    AbuseRule loop = settings.rule(AbusePattern.AGENT_LOOP);
    assertThat(settings.act()).isTrue();
    assertThat(loop.threshold()).isEqualTo(Amount.of(80));
    assertThat(loop.by()).containsExactly("user");
    assertThat(loop.window()).isEqualTo(60_000);
    assertThat(settings.rule(AbusePattern.SPIKE)).isEqualTo(AbusePattern.SPIKE.defaultRule());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      {patterns: {agent_lop: {}}}                      | agent_loop
      {patterns: {agent_loop: {threshold: 0}}}         | abuse.patterns.agent_loop.threshold
      {patterns: {agent_loop: {metrics: [agent_run]}}} | agent_runs
      {patterns: {spike: {score: 2}}}                  | abuse.patterns.spike.score
      {suspend_from: 0.8}                              | hold_above
      """)
  void abuseErrorsNameThePlace(String yaml, String expected) {
    assertThatThrownBy(() -> abuse(yaml))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining(expected);
  }

  @Test
  void destinationsAreReadAndTheirSecretsAreNotPrinted() {
    AlertDestinations read =
        alerts(
            "{smtp: {host: mail.example.com, from: a@example.com}, destinations: {"
                + "hook: {webhook: 'https://example.com/h', secret: SECRET, kinds: [security]}, ops: {email: b@example.com, teams: [acme]}}}");
    assertThat(read.smtp().port()).isEqualTo(587);
    assertThat(read.byName().get("hook").kinds()).containsExactly(Alert.Kind.SECURITY);
    assertThat(read.byName().get("ops").target())
        .isEqualTo(new AlertDestinations.Mailbox(List.of("b@example.com")));
    assertThat(read.toString()).doesNotContain(SECRET);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      {destinations: {a: {}}}                                                 | either webhook
      {destinations: {a: {webhook: "https://example.com"}}}                   | needs secret
      {destinations: {a: {webhook: "https://example.com", secret: hunter2}}}  | openssl rand
      {destinations: {a: {webhook: "ftp://example.com", secret: SECRET}}}     | http or https
      {destinations: {a: {email: b@example.com}}}                             | alerts.smtp.host
      {smtp: {host: h, from: "a@example.com\\r\\nBcc: b@example.com"}}        | plain mail address
      {smtp: {host: h, from: a@example.com, password: hunter2}}               | both username
      """)
  void alertErrorsSayWhatIsNeeded(String yaml, String expected) {
    assertThatThrownBy(() -> alerts(yaml))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining(expected)
        .hasMessageNotContaining("hunter2");
  }
}
