package dev.tallygate.server.auth;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say which JWTs to accept and how to read them. */
public final class TokenOptions {
  @Option(
      names = "--jwks",
      paramLabel = "URL|FILE",
      description = "Accepts JWTs signed by these keys as identities.")
  @Nullable String keys;

  @Option(
      names = "--jwt-issuer",
      paramLabel = "ISS",
      description = "The iss that tokens must have.")
  @Nullable String issuer;

  @Option(
      names = "--jwt-audience",
      paramLabel = "AUD",
      description = "The aud that tokens must have (default: tallygate).")
  String audience = "tallygate";

  @Option(
      names = "--jwt-team-claim",
      paramLabel = "NAME",
      description = "The claim that names the team (default: team).")
  String teamClaim = "team";

  @Option(
      names = "--jwt-user-claim",
      paramLabel = "NAME",
      description = "The claim that names the user (default: sub).")
  String userClaim = "sub";

  @Option(
      names = "--jwt-roles-claim",
      paramLabel = "NAME",
      description = "The claim that lists the roles (default: roles).")
  String rolesClaim = "roles";
}
