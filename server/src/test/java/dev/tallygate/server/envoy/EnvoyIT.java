package dev.tallygate.server.envoy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.protobuf.TypeRegistry;
import com.google.protobuf.UInt64Value;
import com.google.protobuf.UnknownFieldSet;
import com.google.protobuf.util.JsonFormat;
import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.server.fixture.TestNode;
import io.envoyproxy.envoy.config.bootstrap.v3.Bootstrap;
import io.envoyproxy.envoy.extensions.common.ratelimit.v3.RateLimitDescriptor;
import io.envoyproxy.envoy.extensions.filters.http.ratelimit.v3.RateLimitPerRoute;
import io.envoyproxy.envoy.extensions.filters.http.router.v3.Router;
import io.envoyproxy.envoy.extensions.filters.network.http_connection_manager.v3.HttpConnectionManager;
import io.envoyproxy.envoy.extensions.upstreams.http.v3.HttpProtocolOptions;
import io.envoyproxy.envoy.service.ratelimit.v3.RateLimitRequest;
import io.envoyproxy.envoy.service.ratelimit.v3.RateLimitResponse;
import io.envoyproxy.envoy.service.ratelimit.v3.RateLimitResponse.Code;
import io.envoyproxy.envoy.service.ratelimit.v3.RateLimitResponse.DescriptorStatus;
import io.envoyproxy.envoy.service.ratelimit.v3.RateLimitServiceGrpc;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.yaml.snakeyaml.Yaml;

/** Calls the node through the stubs that Envoy publishes. */
class EnvoyIT {
  /** Envoy's {@code is_negative_hits}, which is newer than its Java stubs. */
  private static final UnknownFieldSet NEGATIVE =
      UnknownFieldSet.newBuilder()
          .addField(4, UnknownFieldSet.Field.newBuilder().addVarint(1).build())
          .build();

  private final TestNode node = TestNode.shared();

  private String team(String limits) {
    String team = Endpoint.team("envoy");
    node.put("/v1/teams/" + team, "limits: {" + limits + "}").ok();
    return team;
  }

  private static RateLimitDescriptor.Builder descriptor(String... entries) {
    RateLimitDescriptor.Builder descriptor = RateLimitDescriptor.newBuilder();
    for (int i = 0; i < entries.length; i += 2) {
      descriptor.addEntriesBuilder().setKey(entries[i]).setValue(entries[i + 1]);
    }
    return descriptor;
  }

  private static RateLimitDescriptor.Builder tokens(String team, long hits) {
    return descriptor("team", team, "metric", "llm_tokens").setHitsAddend(UInt64Value.of(hits));
  }

  private static RateLimitResponse ask(
      Endpoint at, int hits, RateLimitDescriptor.Builder... descriptors) {
    RateLimitRequest.Builder request =
        RateLimitRequest.newBuilder().setDomain("edge").setHitsAddend(hits);
    Stream.of(descriptors).forEach(request::addDescriptors);
    return RateLimitServiceGrpc.newBlockingStub(at.remote().channel())
        .shouldRateLimit(request.build());
  }

  private RateLimitResponse ask(RateLimitDescriptor.Builder... descriptors) {
    return ask(node, 0, descriptors);
  }

  private String used(String team, String limit) {
    for (JsonNode status : node.get("/v1/teams/" + team + "/limits").ok().get("limits")) {
      if (status.get("name").asText().equals(limit)) {
        assertThat(status.get("reserved").asText()).isEqualTo("0");
        return status.get("used").asText();
      }
    }
    throw new AssertionError("no limit " + limit);
  }

  @Test
  void hitsCountAsRequestsAndNoneMeansOne() {
    String team = team("calls: {metric: requests, max: 5, window: 1h, sliding: true}");
    DescriptorStatus first = ask(descriptor("team", team)).getStatuses(0);
    assertThat(first.getLimitRemaining()).isEqualTo(4);
    assertThat(first.getCurrentLimit())
        .isEqualTo(
            RateLimitResponse.RateLimit.newBuilder()
                .setName("calls")
                .setRequestsPerUnit(5)
                .setUnit(RateLimitResponse.RateLimit.Unit.HOUR)
                .build());
    assertThat(first.getDurationUntilReset().getSeconds()).isBetween(3_500L, 3_660L);
    assertThat(ask(node, 4, descriptor("team", team)).getOverallCode()).isEqualTo(Code.OK);
    RateLimitResponse denied = ask(descriptor("team", team));
    assertThat(denied.getOverallCode()).isEqualTo(Code.OVER_LIMIT);
    assertThat(denied.getResponseHeadersToAdd(0).getKey()).isEqualTo("retry-after");
    assertThat(used(team, "calls")).isEqualTo("5");
  }

  @Test
  void descriptorsOfOneRequestChargeTheTeamOnce() {
    String team =
        team(
            "calls: {metric: requests, max: 10, window: month}, each: {metric: requests, max: 1, window: month, per: user}");
    assertThat(ask(descriptor("team", team), descriptor("user", "u7")).getStatusesList())
        .extracting(DescriptorStatus::getLimitRemaining)
        .containsExactly(9, 0);
    assertThat(
            ask(descriptor("team", team), descriptor("team", team, "user", "u7")).getStatusesList())
        .extracting(DescriptorStatus::getCode)
        .containsExactly(Code.OK, Code.OVER_LIMIT);
    assertThat(used(team, "calls")).isEqualTo("1");
  }

  @Test
  void oneDescriptorOverItsLimitChargesNoneInAnyTeam() {
    String limits =
        "calls: {metric: requests, max: 10, window: month}, tokens: {metric: llm_tokens, max: 100, window: month}";
    String team = team(limits);
    for (String other : List.of(team, team(limits))) {
      String before = used(team, "calls");
      RateLimitResponse denied = ask(descriptor("team", team), tokens(other, 101));
      assertThat(denied.getOverallCode()).isEqualTo(Code.OVER_LIMIT);
      assertThat(denied.getStatusesList())
          .extracting(DescriptorStatus::getCode, DescriptorStatus::getLimitRemaining)
          .containsExactly(
              tuple(Code.OK, 10 - Integer.parseInt(before)), tuple(Code.OVER_LIMIT, 100));
      assertThat(used(team, "calls")).isEqualTo(before);
      assertThat(ask(descriptor("team", team), tokens(other, 100)).getOverallCode())
          .isEqualTo(Code.OK);
      assertThat(used(other, "tokens")).isEqualTo("100");
    }
    assertThat(used(team, "calls")).isEqualTo("2");
  }

  @Test
  void tokensAreCheckedBeforeARequestReportedAfterItAndRefunded() {
    String team =
        team(
            "calls: {metric: requests, max: 10, window: month}, tokens: {metric: llm_tokens, max: 100, window: month}");
    assertThat(ask(descriptor("team", team), tokens(team, 0)).getStatuses(1).getLimitRemaining())
        .isEqualTo(100);
    assertThat(
            ask(descriptor("team", team, "metric", "llm_tokens", "reported", "true")
                    .setHitsAddend(UInt64Value.of(130)))
                .getOverallCode())
        .isEqualTo(Code.OK);
    assertThat(used(team, "tokens")).isEqualTo("130");
    assertThat(ask(descriptor("team", team), tokens(team, 0)).getOverallCode())
        .isEqualTo(Code.OVER_LIMIT);
    assertThat(used(team, "calls")).isEqualTo("1");
    assertThat(ask(tokens(team, 50).setUnknownFields(NEGATIVE)).getStatuses(0).getLimitRemaining())
        .isEqualTo(20);
    assertThat(ask(tokens(team, 500).setUnknownFields(NEGATIVE)).getStatuses(0).getLimitRemaining())
        .isEqualTo(100);
  }

  @Test
  void largeAmountsAreKeptExactlyAndClampedNeverWrapped() {
    String team = team("tokens: {metric: llm_tokens, max: 30000000000, window: month}");
    DescriptorStatus status =
        ask(node, -1, descriptor("team", team, "metric", "llm_tokens")).getStatuses(0);
    assertThat(Integer.toUnsignedLong(status.getLimitRemaining())).isEqualTo(4_294_967_295L);
    assertThat(Integer.toUnsignedLong(status.getCurrentLimit().getRequestsPerUnit()))
        .isEqualTo(4_294_967_295L);
    assertThat(ask(tokens(team, -1)).getOverallCode()).isEqualTo(Code.OVER_LIMIT);
    assertThat(used(team, "tokens")).isEqualTo("4294967295");
  }

  @Test
  void aKeyThatIsBoundToATeamSuppliesItAndStaysInsideIt() {
    String team = team("calls: {metric: requests, max: 10, window: month}");
    Endpoint bound =
        node.as(
            node.post(
                    "/v1/keys",
                    "{\"name\":\""
                        + team
                        + "\",\"roles\":[\"enforcer_client\"],\"team\":\""
                        + team
                        + "\"}")
                .ok()
                .get("secret")
                .asText());
    assertThat(ask(bound, 0, descriptor("path", "/a")).getStatuses(0).getLimitRemaining())
        .isEqualTo(9);
    assertThatThrownBy(() -> ask(bound, 0, descriptor("team", team), descriptor("team", "other")))
        .hasMessageStartingWith("PERMISSION_DENIED");
    assertThatThrownBy(() -> ask(descriptor("path", "/a")))
        .hasMessage("INVALID_ARGUMENT: descriptors[0]: needs an entry with the key team");
    assertThatThrownBy(() -> ask(descriptor("team", team, "metric", "reqests")))
        .hasMessageContainingAll("INVALID_ARGUMENT", "requests");
    assertThat(used(team, "calls")).isEqualTo("1");
  }

  @Test
  void theExampleConfigurationFitsEnvoysSchema() throws IOException {
    Bootstrap.Builder bootstrap = Bootstrap.newBuilder();
    JsonFormat.parser()
        .usingTypeRegistry(
            TypeRegistry.newBuilder()
                .add(
                    List.of(
                        HttpConnectionManager.getDescriptor(),
                        RateLimitPerRoute.getDescriptor(),
                        Router.getDescriptor(),
                        HttpProtocolOptions.getDescriptor()))
                .build())
        .merge(
            new ObjectMapper()
                .writeValueAsString(
                    new Yaml().load(Files.readString(Path.of("../examples/envoy/envoy.yaml")))),
            bootstrap);
    assertThat(bootstrap.getStaticResources().getClusters(0).getName()).isEqualTo("tallygate");
  }
}
