package dev.tallygate.server.auth;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.KeySourceException;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.source.ImmutableJWKSet;
import com.nimbusds.jose.jwk.source.JWKSource;
import com.nimbusds.jose.jwk.source.JWKSourceBuilder;
import com.nimbusds.jose.jwk.source.RateLimitReachedException;
import com.nimbusds.jose.proc.BadJOSEException;
import com.nimbusds.jose.proc.DefaultJOSEObjectTypeVerifier;
import com.nimbusds.jose.proc.JWSVerificationKeySelector;
import com.nimbusds.jose.proc.SecurityContext;
import com.nimbusds.jose.util.DefaultResourceRetriever;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.proc.DefaultJWTClaimsVerifier;
import com.nimbusds.jwt.proc.DefaultJWTProcessor;
import dev.tallygate.ledger.access.Caller;
import dev.tallygate.ledger.refusal.Refusal;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.ParseException;
import java.time.Clock;
import java.time.Duration;
import java.util.Date;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Knows callers by JWTs. A token is verified once, off the event loop, and then remembered. */
public final class Tokens implements Authenticator.Source, AutoCloseable {
  private record Verified(CompletableFuture<Caller> caller, long expiresAt) {}

  private static final Logger LOG = LoggerFactory.getLogger(Tokens.class);
  private static final Duration CLOCK_SKEW = Duration.ofSeconds(30);
  private static final int FETCH_MILLIS = 3_000;
  private static final int LARGEST_KEY_SET = 1 << 20;
  private static final int WAITING = 4_096;
  private static final int REMEMBERED_CHARACTERS = 16 << 20;

  private final TokenOptions options;
  private final Clock clock;
  private final DefaultJWTProcessor<SecurityContext> processor = new DefaultJWTProcessor<>();
  private final ExecutorService verifier =
      new ThreadPoolExecutor(
          1,
          1,
          0,
          TimeUnit.SECONDS,
          new ArrayBlockingQueue<>(WAITING),
          task -> new Thread(task, "token-verifier"));
  // Short, so that withdrawing a signing key ends its tokens soon.
  private final Cache<String, Verified> verified =
      Caffeine.newBuilder()
          .expireAfterWrite(Duration.ofMinutes(1))
          .maximumWeight(REMEMBERED_CHARACTERS)
          .<String, Verified>weigher((token, known) -> token.length())
          .build();

  private Tokens(TokenOptions options, JWKSource<SecurityContext> keys, Clock clock) {
    this.options = options;
    this.clock = clock;
    Set<JWSAlgorithm> algorithms = new HashSet<>(JWSAlgorithm.Family.RSA);
    algorithms.addAll(JWSAlgorithm.Family.EC);
    processor.setJWSKeySelector(new JWSVerificationKeySelector<>(algorithms, keys));
    processor.setJWSTypeVerifier(
        new DefaultJOSEObjectTypeVerifier<>(
            JOSEObjectType.JWT, new JOSEObjectType("at+jwt"), null));
    var claims =
        new DefaultJWTClaimsVerifier<SecurityContext>(
            options.audience,
            new JWTClaimsSet.Builder().issuer(options.issuer).build(),
            Set.of("exp")) {
          @Override
          protected Date currentTime() {
            return Date.from(clock.instant());
          }
        };
    claims.setMaxClockSkew((int) CLOCK_SKEW.toSeconds());
    processor.setJWTClaimsSetVerifier(claims);
  }

  /** Empty unless the flags name signing keys. */
  public static Optional<Tokens> open(TokenOptions options, Clock clock) throws IOException {
    if (options.keys == null && options.issuer == null) {
      return Optional.empty();
    }
    if (options.keys == null || options.issuer == null) {
      throw Refusal.invalid("invalid_flags", "JWTs need both --jwks and --jwt-issuer");
    }
    return Optional.of(new Tokens(options, keys(options.keys), clock));
  }

  private static JWKSource<SecurityContext> keys(String place) throws IOException {
    if (!place.contains("://")) {
      try {
        return new ImmutableJWKSet<>(
            JWKSet.parse(Files.readString(Path.of(place)).replace("\uFEFF", "")));
      } catch (ParseException | CharacterCodingException e) {
        throw new IOException("--jwks: " + place + " is not a JSON Web Key Set", e);
      }
    }
    if (!place.matches("https://.+|http://(localhost|127\\.0\\.0\\.1)(:\\d+)?/.*")) {
      throw Refusal.invalid(
          "invalid_flags",
          "--jwks: expected a file or an https URL, since whoever can change these keys can sign in");
    }
    return JWKSourceBuilder.<SecurityContext>create(
            URI.create(place).toURL(),
            new DefaultResourceRetriever(FETCH_MILLIS, FETCH_MILLIS, LARGEST_KEY_SET))
        .refreshAheadCache(false)
        .outageTolerant(true)
        .build();
  }

  @Override
  public @Nullable CompletableFuture<Caller> recognise(String secret) {
    // Every JWT starts with {" in base 64.
    if (!secret.startsWith("eyJ")) {
      return null;
    }
    Verified known = verified.getIfPresent(secret);
    if (known != null && clock.millis() < known.expiresAt()) {
      return known.caller();
    }
    try {
      return CompletableFuture.supplyAsync(() -> verify(secret), verifier);
    } catch (RejectedExecutionException e) {
      return failedFuture(
          Refusal.unavailable("too many tokens are waiting to be verified; try again"));
    }
  }

  private Caller verify(String token) {
    try {
      JWTClaimsSet claims = processor.process(token, null);
      Caller caller = caller(claims);
      verified.put(
          token,
          new Verified(
              completedFuture(caller), claims.getExpirationTime().toInstant().toEpochMilli()));
      return caller;
    } catch (RateLimitReachedException e) {
      throw Refusal.unavailable("the token's signing key is not known yet; try again");
    } catch (KeySourceException e) {
      LOG.warn("Cannot fetch the keys of --jwks: {}", e.getMessage());
      throw Refusal.unavailable("the keys that sign tokens cannot be fetched; try again");
    } catch (BadJOSEException e) {
      throw Authenticator.unauthenticated("Authorization: " + e.getMessage());
    } catch (ParseException | JOSEException e) {
      throw Authenticator.unauthenticated(
          "Authorization: the token is not a well-formed signed JWT");
    }
  }

  private Caller caller(JWTClaimsSet claims) {
    String team = name(claims, options.teamClaim);
    if (team == null) {
      throw Authenticator.unauthenticated(
          "Authorization: the token has no claim " + options.teamClaim + " to name its team");
    }
    Object roles = claims.getClaim(options.rolesClaim);
    List<String> names =
        roles instanceof List<?> list
            ? list.stream().map(String::valueOf).toList()
            : List.of(String.valueOf(roles).split("[ ,]+"));
    return TeamIdentity.of("token", team, name(claims, options.userClaim), names);
  }

  private static @Nullable String name(JWTClaimsSet claims, String claim) {
    Object value = claims.getClaim(claim);
    if (value == null) {
      return null;
    }
    if (value instanceof Long || (value instanceof String text && !text.isEmpty())) {
      return value.toString();
    }
    throw Authenticator.unauthenticated(
        "Authorization: the token's claim " + claim + " must be one name");
  }

  @Override
  public void close() {
    verifier.shutdownNow();
  }
}
