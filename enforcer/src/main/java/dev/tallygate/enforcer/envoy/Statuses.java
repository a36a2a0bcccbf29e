package dev.tallygate.enforcer.envoy;

import dev.tallygate.envoy.Pair;
import dev.tallygate.envoy.RateLimitDescriptor;
import dev.tallygate.envoy.RateLimitRequest;
import dev.tallygate.envoy.RateLimitResponse;
import dev.tallygate.envoy.RateLimitResponse.Code;
import dev.tallygate.envoy.RateLimitResponse.DescriptorStatus;
import dev.tallygate.envoy.RateLimitResponse.RateLimit;
import dev.tallygate.schemas.ProtoTimes;
import dev.tallygate.v1.Decision;
import dev.tallygate.v1.LimitStatus;
import java.math.BigDecimal;
import java.util.Comparator;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Optional;

/** Puts decisions into the terms of Envoy's response. */
final class Statuses {
  private static final BigDecimal LARGEST = BigDecimal.valueOf(0xFFFF_FFFFL);
  private static final long HOUR = 3_600;
  private static final long DAY = 24 * HOUR;

  private Statuses() {}

  /** {@code decisions} has one for each descriptor. */
  static RateLimitResponse of(RateLimitRequest request, List<Decision> decisions, long now) {
    RateLimitResponse.Builder response = RateLimitResponse.newBuilder();
    for (int i = 0; i < decisions.size(); i++) {
      response.addStatuses(status(request.getDescriptors(i), decisions.get(i), now));
    }
    LongSummaryStatistics waits =
        decisions.stream()
            .filter(decision -> !decision.getAllowed())
            .mapToLong(Decision::getRetryAfterSeconds)
            .summaryStatistics();
    if (waits.getCount() > 0 && waits.getMin() > 0) {
      response.addResponseHeadersToAdd(
          Pair.newBuilder().setKey("retry-after").setValue(Long.toString(waits.getMax())));
    }
    return response.setOverallCode(waits.getCount() == 0 ? Code.OK : Code.OVER_LIMIT).build();
  }

  /** Names the limit that refused the descriptor, or else its hard limit with the least room. */
  private static DescriptorStatus status(
      RateLimitDescriptor descriptor, Decision decision, long now) {
    Optional<LimitStatus> refusing =
        decision.getLimitsList().stream()
            .filter(limit -> !decision.getAllowed() && limit.getName().equals(decision.getLimit()))
            .findFirst();
    boolean over =
        !decision.getAllowed() && refusing.map(limit -> concerns(limit, descriptor)).orElse(true);
    DescriptorStatus.Builder status =
        DescriptorStatus.newBuilder().setCode(over ? Code.OVER_LIMIT : Code.OK);
    Optional<LimitStatus> shown =
        over
            ? refusing
            : decision.getLimitsList().stream()
                .filter(
                    limit ->
                        !limit.hasMode()
                            && !limit.getMax().equals("unlimited")
                            && concerns(limit, descriptor))
                .min(Comparator.comparing(limit -> new BigDecimal(limit.getRemaining())));
    shown.ifPresent(
        limit -> {
          status
              .setLimitRemaining(unsigned(limit.getRemaining()))
              .setCurrentLimit(
                  RateLimit.newBuilder()
                      .setName(limit.getName())
                      .setRequestsPerUnit(unsigned(limit.getMax()))
                      .setUnit(unit(limit.getWindowSeconds())));
          if (limit.hasResetsAt()) {
            long millis = ProtoTimes.millis(limit.getResetsAt()) - now;
            status.getDurationUntilResetBuilder().setSeconds(Math.max(0, (millis + 999) / 1_000));
          }
        });
    return status.build();
  }

  private static boolean concerns(LimitStatus limit, RateLimitDescriptor descriptor) {
    return limit.getPer().isEmpty()
        || descriptor.getEntriesList().stream()
            .anyMatch(entry -> entry.getKey().equals(limit.getPer()));
  }

  /** Calendar periods vary in length with the month and with daylight saving time. */
  private static RateLimit.Unit unit(long seconds) {
    if (seconds == 1) {
      return RateLimit.Unit.SECOND;
    } else if (seconds == 60) {
      return RateLimit.Unit.MINUTE;
    } else if (seconds == HOUR) {
      return RateLimit.Unit.HOUR;
    } else if (Math.abs(seconds - DAY) <= HOUR) {
      return RateLimit.Unit.DAY;
    } else if (Math.abs(seconds - 7 * DAY) <= HOUR) {
      return RateLimit.Unit.WEEK;
    }
    return seconds >= 28 * DAY - HOUR ? RateLimit.Unit.MONTH : RateLimit.Unit.UNKNOWN;
  }

  /** Rounded down and clamped to 32 bits without a sign. */
  private static int unsigned(String amount) {
    return (amount.equals("unlimited") ? LARGEST : new BigDecimal(amount).min(LARGEST)).intValue();
  }
}
