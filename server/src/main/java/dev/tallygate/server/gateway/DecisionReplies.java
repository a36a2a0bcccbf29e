package dev.tallygate.server.gateway;

import dev.tallygate.ledger.policy.AnswerSettings;
import dev.tallygate.v1.Decision;
import dev.tallygate.v1.LimitStatus;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Gives a decision its HTTP status and the rate-limit headers. */
public final class DecisionReplies {
  private static final Set<String> ABOUT_RATE = Set.of("rate_limited", "agent_parallel_limit");

  /** The largest integer that a structured header field can hold (RFC 9651). */
  private static final BigDecimal LARGEST = new BigDecimal("999999999999999");

  private static final int WARNING_LENGTH = 1_000;

  /** Proxies refuse responses with more than a few kilobytes of headers. */
  private static final int LISTED_LIMITS = 16;

  private DecisionReplies() {}

  public static HttpReply of(Decision decision, AnswerSettings settings, long now) {
    int status =
        decision.getAllowed()
            ? 200
            : ABOUT_RATE.contains(decision.getCode()) ? 429 : settings.quotaStatus();
    HttpReply reply = HttpReply.json(status, decision);
    if (!decision.getAllowed() && decision.getRetryAfterSeconds() > 0) {
      reply = reply.withHeader("Retry-After", Long.toString(decision.getRetryAfterSeconds()));
    }
    List<LimitStatus> limits =
        decision.getLimitsList().stream()
            .filter(
                limit -> !limit.getMax().equals("unlimited") && !limit.getMode().equals("shadow"))
            .limit(LISTED_LIMITS)
            .toList();
    if (!limits.isEmpty()) {
      reply =
          reply
              .withHeader(
                  "RateLimit",
                  limits.stream().map(limit -> state(limit, now)).collect(Collectors.joining(", ")))
              .withHeader(
                  "RateLimit-Policy",
                  limits.stream().map(DecisionReplies::policy).collect(Collectors.joining(", ")));
    }
    if (decision.getWarningsCount() > 0) {
      String text =
          settings.warningText().isEmpty()
              ? String.join("; ", decision.getWarningsList())
              : settings.warningText();
      reply =
          reply.withHeader(
              settings.warningHeader(), text.substring(0, Math.min(text.length(), WARNING_LENGTH)));
    }
    return reply;
  }

  private static String state(LimitStatus limit, long now) {
    String state = name(limit) + ";r=" + whole(limit.getRemaining());
    if (!limit.hasResetsAt()) {
      return state;
    }
    long resets =
        limit.getResetsAt().getSeconds() * 1_000 + limit.getResetsAt().getNanos() / 1_000_000;
    return state + ";t=" + Math.max(0, (resets - now + 999) / 1_000);
  }

  private static String policy(LimitStatus limit) {
    return name(limit)
        + ";q="
        + whole(limit.getMax())
        + (limit.getWindowSeconds() > 0 ? ";w=" + limit.getWindowSeconds() : "");
  }

  private static String name(LimitStatus limit) {
    return '"' + limit.getName().replace("\\", "\\\\").replace("\"", "\\\"") + '"';
  }

  private static String whole(String amount) {
    return new BigDecimal(amount).setScale(0, RoundingMode.DOWN).min(LARGEST).toPlainString();
  }
}
