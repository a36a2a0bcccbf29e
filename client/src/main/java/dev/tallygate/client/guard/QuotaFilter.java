package dev.tallygate.client.guard;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tallygate.client.Tallygate;
import dev.tallygate.client.Usage;
import dev.tallygate.v1.Decision;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Optional;
import java.util.function.Function;

/** A servlet filter that consumes for each request and answers those that are denied. */
public final class QuotaFilter implements Filter {
  /** The request attribute that holds the {@link Decision}. */
  public static final String DECISION = Decision.class.getName();

  private static final int WARNING_LENGTH = 1_000;

  private final Tallygate tallygate;
  private final Function<HttpServletRequest, Optional<Usage>> usageOf;
  private final int quotaStatus;

  /** {@code usageOf} says what a request uses; one for which it is empty passes unmetered. */
  public QuotaFilter(Tallygate tallygate, Function<HttpServletRequest, Optional<Usage>> usageOf) {
    this(tallygate, usageOf, HttpServletResponse.SC_FORBIDDEN);
  }

  /** With another status than 403 for a quota that is used up. Rate limits always give 429. */
  public QuotaFilter(
      Tallygate tallygate, Function<HttpServletRequest, Optional<Usage>> usageOf, int quotaStatus) {
    this.tallygate = tallygate;
    this.usageOf = usageOf;
    this.quotaStatus = quotaStatus;
  }

  @Override
  public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    // Forwards, error pages and async dispatches belong to a request that was already charged.
    Optional<Usage> usage =
        request.getDispatcherType() == DispatcherType.REQUEST
            ? usageOf.apply((HttpServletRequest) request)
            : Optional.empty();
    if (usage.isPresent()) {
      Decision decision = tallygate.consume(usage.get());
      HttpServletResponse reply = (HttpServletResponse) response;
      request.setAttribute(DECISION, decision);
      if (decision.getWarningsCount() > 0) {
        String warning = String.join("; ", decision.getWarningsList()).replaceAll("[^ -~]", "?");
        reply.setHeader(
            "X-Usage-Warning", warning.substring(0, Math.min(warning.length(), WARNING_LENGTH)));
      }
      if (!decision.getAllowed()) {
        deny(decision, reply);
        return;
      }
      Throttle.await(decision);
    }
    chain.doFilter(request, response);
  }

  private void deny(Decision decision, HttpServletResponse reply) throws IOException {
    reply.setStatus(
        switch (decision.getCode()) {
          case "rate_limited", "agent_parallel_limit" -> 429;
          case Tallygate.UNAVAILABLE -> HttpServletResponse.SC_SERVICE_UNAVAILABLE;
          default -> quotaStatus;
        });
    if (decision.getRetryAfterSeconds() > 0) {
      reply.setHeader("Retry-After", Long.toString(decision.getRetryAfterSeconds()));
    }
    reply.setContentType("application/json");
    reply
        .getOutputStream()
        .write(
            ("{\"code\":"
                    + quoted(decision.getCode())
                    + ",\"message\":"
                    + quoted(decision.getMessage())
                    + "}")
                .getBytes(UTF_8));
  }

  /** Two strings are not worth a JSON library in every application that embeds the client. */
  private static String quoted(String text) {
    StringBuilder json = new StringBuilder("\"");
    text.chars()
        .forEach(
            c ->
                json.append(
                    c < ' ' || c == '"' || c == '\\' || c == '<'
                        ? String.format("\\u%04x", c)
                        : String.valueOf((char) c)));
    return json.append('"').toString();
  }
}
