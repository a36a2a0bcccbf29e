package dev.tallygate.server.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.Timestamp;
import dev.tallygate.ledger.access.Caller;
import dev.tallygate.ledger.access.Priority;
import dev.tallygate.ledger.access.Role;
import dev.tallygate.ledger.policy.AnswerSettings;
import dev.tallygate.ledger.refusal.Refusal;
import dev.tallygate.server.auth.Authenticator;
import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.server.local.Connection;
import dev.tallygate.server.local.Ports;
import dev.tallygate.v1.Decision;
import dev.tallygate.v1.EstimateResponse;
import dev.tallygate.v1.GetLimitsRequest;
import dev.tallygate.v1.GetLimitsResponse;
import dev.tallygate.v1.LimitStatus;
import dev.tallygate.v1.QuotaGrpc;
import dev.tallygate.v1.QuotaRequest;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse;
import io.grpc.health.v1.HealthGrpc;
import io.grpc.reflection.v1.ServerReflectionGrpc;
import io.grpc.reflection.v1.ServerReflectionRequest;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.util.Base64;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The gateway on a real port, before handlers that echo what reaches them. */
class GatewayTest {
  private static final AtomicBoolean READY = new AtomicBoolean(true);
  private static Gateway gateway;
  private static Endpoint admin;

  @BeforeAll
  static void start() throws IOException {
    Api api =
        new Api()
            .rpc(
                QuotaGrpc.getConsumeMethod(),
                (caller, request) -> CompletableFuture.supplyAsync(() -> echo(request)))
            .rpc(
                QuotaGrpc.getGetLimitsMethod(),
                (caller, request) ->
                    CompletableFuture.completedFuture(
                        GetLimitsResponse.newBuilder()
                            .setPlan(
                                request.getTeam()
                                    + "|"
                                    + request.getUser()
                                    + "|"
                                    + request.getDimensionsMap())
                            .build()))
            .rpc(
                QuotaGrpc.getEstimateMethod(),
                (caller, request) ->
                    CompletableFuture.completedFuture(EstimateResponse.getDefaultInstance()))
            .present(
                Decision.class,
                decision -> DecisionReplies.of(decision, AnswerSettings.DEFAULT, 0));
    Authenticator keys = new Authenticator();
    keys.add("admin", Caller.operator("admin"));
    keys.add(
        "acme", new Caller("acme", Set.of(Role.ENFORCER_CLIENT), "acme", null, Priority.NORMAL));
    Readiness readiness = new Readiness();
    readiness.require("the test", READY::get);
    int port = Ports.free();
    gateway =
        Gateway.start(
            api,
            keys,
            readiness,
            new SimpleMeterRegistry(),
            server -> server.http(new InetSocketAddress(Ports.LOOPBACK, port)));
    admin =
        new Endpoint(new Connection("http://127.0.0.1:" + port, "admin", null, null, null, null));
  }

  @AfterAll
  static void stop() {
    gateway.close();
  }

  private static Decision echo(QuotaRequest request) {
    if (request.getId().equals("busy")) {
      throw Refusal.unavailable("busy");
    }
    Decision.Builder decision =
        Decision.newBuilder()
            .setAllowed(request.getSource().isEmpty())
            .setCode(request.getSource())
            .setMessage(request.getTeam())
            .setCost(request.getQuantitiesOrDefault("cost", "0"));
    if (!request.getText().isEmpty()) {
      decision
          .addWarnings(request.getText())
          .setRetryAfterSeconds(7)
          .addLimits(
              LimitStatus.newBuilder()
                  .setName("a\"b")
                  .setMax("1e20")
                  .setRemaining("2.9")
                  .setWindowSeconds(60)
                  .setResetsAt(Timestamp.newBuilder().setSeconds(6).setNanos(500_000_000)));
    }
    return decision.build();
  }

  @Test
  void oneHandlerAnswersBothProtocols() {
    assertThat(
            admin
                .call(QuotaGrpc.getConsumeMethod(), QuotaRequest.newBuilder().setTeam("t").build())
                .getMessage())
        .isEqualTo("t");
    assertThat(
            admin
                .post(
                    "/v1/consume",
                    "{\"team\":\"t\",\"quantities\":{\"cost\":123456789012345678.000000000001}}")
                .body())
        .isEqualTo(
            "{\"allowed\":true,\"code\":\"\",\"limit\":\"\",\"retryAfterSeconds\":0,\"message\":\"t\",\"duplicate\":false,"
                + "\"cost\":\"123456789012345678.000000000001\",\"warnings\":[],\"limits\":[]}");
  }

  @Test
  void pathAndQuerySetFields() {
    assertThat(
            admin
                .get("/v1/teams/a%2Fb%20%C3%A9/limits?user=u%261&dimensions.model=m")
                .ok()
                .get("plan")
                .asText())
        .isEqualTo("a/b é|u&1|{model=m}");
    assertThat(admin.get("/v1/teams/a/limits?team=b").status()).isEqualTo(400);
    assertThat(admin.get("/v1/teams/a/limits?usr=b").body()).contains("usr", "the nearest is user");
  }

  @Test
  void denialsHaveTheirStatusAndHeadersAndUsersTextCannotAddOne() {
    Endpoint.Reply reply =
        admin.post(
            "/v1/consume", "{\"source\":\"rate_limited\",\"text\":\"near\\r\\nSet-Cookie: x\"}");
    assertThat(reply.status()).isEqualTo(429);
    assertThat(reply.header("Retry-After")).isEqualTo("7");
    assertThat(reply.header("RateLimit")).isEqualTo("\"a\\\"b\";r=2;t=7");
    assertThat(reply.header("RateLimit-Policy")).isEqualTo("\"a\\\"b\";q=999999999999999;w=60");
    assertThat(reply.header("X-Usage-Warning")).isEqualTo("near??Set-Cookie: x");
    assertThat(reply.header("Set-Cookie")).isNull();
    assertThat(admin.post("/v1/consume", "{\"source\":\"tokens_limit\"}").status()).isEqualTo(403);
  }

  @Test
  void aBoundKeyStaysInsideItsTeam() {
    Endpoint acme = admin.as("acme");
    assertThat(acme.post("/v1/consume", "{}").ok().get("message").asText()).isEqualTo("acme");
    assertThat(acme.post("/v1/consume", "{\"team\":\"other\"}").status()).isEqualTo(403);
    assertThat(acme.post("/v1/estimate", "{}").body()).contains("concerns all teams");
    assertThatThrownBy(
            () ->
                acme.call(
                    QuotaGrpc.getGetLimitsMethod(),
                    GetLimitsRequest.newBuilder().setTeam("other").build()))
        .hasMessageContaining("bound to");
  }

  @Test
  void theKeyMayBeTheBasicPassword() {
    String login = "Basic " + Base64.getEncoder().encodeToString("anyone:admin".getBytes(UTF_8));
    assertThat(
            admin
                .as(null)
                .send("GET", "/v1/teams/a/limits", new byte[0], "Authorization", login)
                .status())
        .isEqualTo(200);
    assertThat(admin.as("s3cret").get("/v1/teams/a/limits").body())
        .contains("unauthenticated")
        .doesNotContain("s3cret");
  }

  @Test
  void errorsHaveOneShape() {
    Endpoint.Reply busy = admin.post("/v1/consume", "{\"id\":\"busy\"}");
    assertThat(busy.status()).isEqualTo(503);
    assertThat(busy.header("Retry-After")).isEqualTo("1");
    assertThat(admin.get("/nowhere").json().get("code").asText()).isEqualTo("not_found");
    assertThat(admin.get("/v1/consume").json().get("code").asText())
        .isEqualTo("method_not_allowed");
    assertThatThrownBy(
            () ->
                admin.call(
                    QuotaGrpc.getConsumeMethod(), QuotaRequest.newBuilder().setId("busy").build()))
        .isInstanceOfSatisfying(
            Refusal.class,
            refusal -> assertThat(refusal.kind()).isEqualTo(Refusal.Kind.UNAVAILABLE))
        .hasMessage("busy");
  }

  @Test
  void compressedBodiesAreReadUpToTheSameBound() throws IOException {
    assertThat(
            admin
                .send(
                    "POST",
                    "/v1/consume",
                    gzip("{\"team\":\"z\"}".getBytes(UTF_8)),
                    "Content-Encoding",
                    "gzip")
                .ok()
                .get("message")
                .asText())
        .isEqualTo("z");
    Endpoint.Reply huge =
        admin.send(
            "POST",
            "/v1/consume",
            gzip(new byte[Gateway.MAX_BODY + 1]),
            "Content-Encoding",
            "gzip");
    assertThat(huge.status()).as(huge.body()).isEqualTo(413);
    assertThat(
            admin
                .send(
                    "POST",
                    "/v1/consume",
                    "{\"team\":\"plain text\"}".getBytes(UTF_8),
                    "Content-Encoding",
                    "gzip")
                .status())
        .isEqualTo(400);
  }

  private static byte[] gzip(byte[] bytes) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(bytes);
    }
    return packed.toByteArray();
  }

  @Test
  void callsBeyondTheMemoryBudgetAreRefusedUntilOthersEnd() {
    Admission admission = new Admission(new Authenticator(), 100_000);
    CompletableFuture<String> slow = new CompletableFuture<>();
    admission.run(60_000, () -> slow);
    assertThat(admission.run(60_000, () -> CompletableFuture.completedFuture("second")))
        .isCompletedExceptionally();
    slow.complete("first");
    assertThat(admission.run(60_000, () -> CompletableFuture.completedFuture("third")))
        .isCompletedWithValue("third");
    assertThat(admission.heldBytes()).isZero();
  }

  @Test
  void healthNeedsNoKeyAndFollowsReadiness() {
    Endpoint anyone = admin.as(null);
    assertThat(anyone.get("/readyz").status()).isEqualTo(200);
    READY.set(false);
    try {
      assertThat(anyone.get("/healthz").status()).isEqualTo(200);
      assertThat(anyone.get("/readyz").body()).contains("waiting for the test");
      assertThat(
              anyone
                  .call(HealthGrpc.getCheckMethod(), HealthCheckRequest.getDefaultInstance())
                  .getStatus())
          .isEqualTo(HealthCheckResponse.ServingStatus.NOT_SERVING);
    } finally {
      READY.set(true);
    }
  }

  @Test
  void reflectionDescribesTheServicesToAnyKey() {
    var list = ServerReflectionRequest.newBuilder().setListServices("").build();
    var file =
        ServerReflectionRequest.newBuilder().setFileContainingSymbol("tallygate.v1.Quota").build();
    var method = ServerReflectionGrpc.getServerReflectionInfoMethod();
    assertThat(admin.as("acme").call(method, list).toString()).contains("tallygate.v1.Quota");
    assertThat(admin.call(method, file).getFileDescriptorResponse().getFileDescriptorProtoCount())
        .isPositive();
    var older =
        io.grpc.reflection.v1alpha.ServerReflectionRequest.newBuilder().setListServices("").build();
    assertThat(
            admin
                .call(
                    io.grpc.reflection.v1alpha.ServerReflectionGrpc.getServerReflectionInfoMethod(),
                    older)
                .toString())
        .contains("tallygate.v1.Quota");
    assertThatThrownBy(() -> admin.as("wrong").call(method, list)).hasMessageContaining("unknown");
  }
}
