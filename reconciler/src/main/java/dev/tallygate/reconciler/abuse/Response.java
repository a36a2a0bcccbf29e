package dev.tallygate.reconciler.abuse;

import dev.tallygate.ledger.amount.Amount;
import dev.tallygate.ledger.history.Alert;
import dev.tallygate.ledger.policy.AbuseSettings;
import dev.tallygate.ledger.policy.Adjustment;
import dev.tallygate.ledger.policy.Policy;
import dev.tallygate.ledger.window.Period;
import dev.tallygate.reconciler.alert.Figures;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What is done about a finding.
 *
 * @param adjustment null where the finding is only reported
 */
record Response(Alert alert, @Nullable Adjustment adjustment) {
  /**
   * A caller that keeps changing its name cannot fill the policy: past this, findings are reported.
   */
  static final int MOST_PER_TEAM = 100;

  private static final String ID_PREFIX = "abuse-";

  /** In rising order. */
  private enum Grade {
    WARN,
    SUSPEND,
    HOLD
  }

  /**
   * Null while a response at least as strong is in force for the same pattern and culprit.
   *
   * @param waiting responses that the policy does not show yet
   */
  static @Nullable Response to(
      Finding finding, Policy policy, long now, Collection<Response> waiting) {
    AbuseSettings settings = policy.settings().abuse();
    Breach breach = finding.breach();
    Grade grade =
        finding.score().exceeds(settings.holdAbove())
            ? Grade.HOLD
            : settings.suspendFrom().exceeds(finding.score()) ? Grade.WARN : Grade.SUSPEND;
    Adjustment adjustment = adjustment(finding, grade, settings, now);
    List<Adjustment> inForce =
        Stream.concat(
                policy.adjustments().of(breach.culprit().team()).stream(),
                waiting.stream()
                    .map(Response::adjustment)
                    .filter(Objects::nonNull)
                    .filter(other -> breach.culprit().team().equals(other.team())))
            .filter(other -> other.id().startsWith(ID_PREFIX) && other.activeAt(now))
            .toList();
    if (inForce.stream()
        .anyMatch(
            other -> other.id().equals(adjustment.id()) && grade(other).compareTo(grade) >= 0)) {
      return null;
    }
    boolean act = settings.act() && inForce.size() < MOST_PER_TEAM;
    // With nothing in force to mark an episode, what goes on is reported once an hour under one id.
    Object occasion =
        act
            ? Instant.ofEpochMilli(finding.time())
            : Instant.ofEpochMilli(finding.time()).truncatedTo(ChronoUnit.HOURS);
    String outcome = act ? "Response: " : "Reported only; the response would be: ";
    Alert alert =
        new Alert(
            Alert.idOf(adjustment.id(), grade, act, occasion),
            grade == Grade.HOLD ? Alert.Kind.SECURITY : Alert.Kind.ABUSE,
            finding.time(),
            breach.culprit().team(),
            breach.culprit().where(),
            finding.pattern().key(),
            breach.metric(),
            finding.sentence() + " " + outcome + describe(grade, settings) + ".",
            Figures.ofFinding(finding.score(), breach.expected(), breach.observed()));
    return new Response(alert, act ? adjustment : null);
  }

  private static Adjustment adjustment(
      Finding finding, Grade grade, AbuseSettings settings, long now) {
    Culprit culprit = finding.breach().culprit();
    // With nobody narrower to blame, the rest of the team's work at least goes on.
    String metric =
        culprit.isTeam() && !finding.breach().metric().isEmpty() ? finding.breach().metric() : null;
    long until =
        switch (grade) {
          case WARN -> now + settings.penaltyFor();
          case SUSPEND -> now + settings.suspendFor();
          case HOLD -> Period.NEVER;
        };
    boolean suspends = grade != Grade.WARN;
    return new Adjustment(
        ID_PREFIX
            + Alert.idOf(
                finding.pattern().key(),
                culprit.team(),
                culprit.attribute(),
                culprit.value(),
                metric == null ? "" : metric),
        suspends ? Adjustment.Kind.SUSPENSION : Adjustment.Kind.PENALTY,
        culprit.team(),
        culprit.where(),
        null,
        metric,
        suspends ? Amount.ZERO : settings.penalty(),
        now,
        until,
        0,
        0,
        finding.sentence(),
        false,
        suspends,
        suspends);
  }

  private static Grade grade(Adjustment adjustment) {
    if (adjustment.kind() != Adjustment.Kind.SUSPENSION) {
      return Grade.WARN;
    }
    return adjustment.until() == Period.NEVER ? Grade.HOLD : Grade.SUSPEND;
  }

  private static String describe(Grade grade, AbuseSettings settings) {
    return switch (grade) {
      case WARN ->
          "limits multiplied by "
              + settings.penalty()
              + " for "
              + Figures.duration(settings.penaltyFor());
      case SUSPEND ->
          "flagged for review and suspended for " + Figures.duration(settings.suspendFor());
      case HOLD -> "suspended until an admin lifts it";
    };
  }
}
