package dev.tallygate.server.books;

import static dev.tallygate.server.books.Usage.event;
import static dev.tallygate.server.books.Usage.lines;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tallygate.reconciler.database.Sql;
import dev.tallygate.server.fixture.Endpoint;
import dev.tallygate.server.fixture.TestNode;
import dev.tallygate.v1.QueryUsageRequest;
import dev.tallygate.v1.ReportsGrpc;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UsageIT {
  private static final TestNode NODE = TestNode.shared();
  private static final String TEAM = Endpoint.team("usage");
  private static final String STORE = Endpoint.team("store");
  private static final String ODD = Endpoint.team("=odd");
  private static final String MANY = Endpoint.team("many");
  private static final String LEVEL = "storage.bytes_retained";

  @BeforeAll
  static void send() {
    Usage.send(
        NODE,
        event(
            TEAM,
            "2025-01-31T23:59:59.999Z",
            "requests",
            1,
            ", \"user\": \"ann\", \"dimensions\": {\"route\": \"a\"}"),
        event(
            TEAM,
            "2025-02-01T00:00:00Z",
            "requests",
            2,
            ", \"user\": \"ann\", \"dimensions\": {\"route\": \"b\"}"),
        event(
            TEAM,
            "2025-02-01T05:30:00Z",
            "requests",
            4,
            ", \"user\": \"bob\", \"dimensions\": {\"route\": \"b\"}"),
        event(TEAM, "2025-02-03T00:00:00Z", "requests", 8, ", \"source\": \"proxy\""),
        event(TEAM, "2024-12-31T10:00:00Z", "cost", "999999999999999999999999.000000000001"),
        event(STORE, "2025-03-01T06:00:00Z", LEVEL, 100, ", \"user\": \"ann\""),
        event(STORE, "2025-03-03T18:30:00Z", LEVEL, -40, ", \"user\": \"ann\""),
        event(STORE, "2025-03-04T01:00:00Z", LEVEL, 7, ", \"user\": \"bob\""),
        event(STORE, "2025-03-04T01:30:00Z", LEVEL, -7, ", \"user\": \"bob\""),
        event(
            ODD,
            "2025-01-01T00:00:00Z",
            "requests",
            1,
            ", \"dimensions\": {\"note\": \"@a\\t'\\\\N\\\"; drop table x\", \"long\": \""
                + "\u00e9".repeat(1024)
                + "\"}"));
    Usage.send(
        NODE,
        IntStream.range(0, 250)
            .mapToObj(i -> event(MANY + "/" + i, "2025-04-01T12:00:00Z", "requests", i + 1))
            .toArray(String[]::new));
    Usage.sync(NODE);
  }

  private static List<String> usage(String team, String query, String... pointers) {
    return lines(NODE.get("/v1/usage?team=" + team + "&" + query).ok().get("rows"), pointers);
  }

  @Test
  void everyTeamOfADayHasItsRow() {
    assertThat(
            lines(
                NODE,
                "select count(distinct team_id), sum(value) from usage_daily where team_id like ? and day = '2025-04-01'",
                MANY + "/%"))
        .containsExactly("250 31375");
  }

  @Test
  void eachTableHasItsGrain() {
    assertThat(lines(NODE, "select day, value from usage_daily where team_id = ? order by 1", TEAM))
        .containsExactly(
            "2024-12-31 999999999999999999999999.000000000001",
            "2025-01-31 1",
            "2025-02-01 6",
            "2025-02-03 8");
    assertThat(
            lines(
                NODE,
                "select month, value from usage_monthly where team_id = ? and metric = 'requests' order by 1",
                TEAM))
        .containsExactly("2025-01-01 1", "2025-02-01 14");
    assertThat(
            lines(
                NODE,
                "select day, user_id, value from usage_daily_by_user where team_id = ? order by 1, 2",
                TEAM))
        .containsExactly("2025-01-31 ann 1", "2025-02-01 ann 2", "2025-02-01 bob 4");
    assertThat(
            lines(
                NODE,
                "select day, dimension_value, value from usage_daily_by_dimension where team_id = ? order by 1",
                TEAM))
        .containsExactly("2025-01-31 a 1", "2025-02-01 b 6");
  }

  @Test
  void usageReachesPostgresWithoutBeingAskedFor() {
    String team = Endpoint.team("unasked");
    Usage.consume(NODE, team, "").ok();
    await()
        .atMost(Duration.ofSeconds(60))
        .untilAsserted(
            () ->
                assertThat(lines(NODE, "select value from usage_daily where team_id = ?", team))
                    .containsExactly("1"));
  }

  @Test
  void windowsAndBoundsSelectWhatTheyName() {
    assertThat(usage(TEAM, "metric=requests&window=week", "/start", "/value"))
        .containsExactly("2025-01-27T00:00:00Z 7", "2025-02-03T00:00:00Z 8");
    assertThat(usage(TEAM, "metric=requests&window=total", "/start", "/value"))
        .containsExactly("2025-01-31T00:00:00Z 15");
    assertThat(usage(TEAM, "metric=requests&from=2025-02-01&to=2025-02-03", "/value"))
        .containsExactly("6");
    assertThat(
            usage(
                TEAM,
                "metric=requests&window=hour&from=2025-02-01&to=2025-02-01",
                "/start",
                "/value"))
        .containsExactly("2025-02-01T00:00:00Z 2", "2025-02-01T05:00:00Z 4");
    assertThat(usage(TEAM, "metric=requests&from=2025-02-01T10:00:00+09:00", "/value"))
        .containsExactly("4", "8");
    assertThat(usage(TEAM, "window=total", "/group/metric")).containsExactly("cost", "requests");
  }

  @Test
  void usageIsGroupedAndFilteredByUserAndDimension() {
    assertThat(
            usage(
                TEAM,
                "metric=requests&window=total&groupBy=user,route",
                "/value",
                "/group/user",
                "/group/route"))
        .containsExactly("8", "1 ann a", "2 ann b", "4 bob b");
    assertThat(usage(TEAM, "metric=requests&window=total&user=ann&where=route=b", "/value"))
        .containsExactly("2");
    assertThat(
            usage(TEAM, "metric=requests&window=total&groupBy=service", "/value", "/group/service"))
        .containsExactly("7", "8 proxy");
  }

  @Test
  void pagesJoinUpWithoutGapOrOverlap() {
    JsonNode first = NODE.get("/v1/usage?metric=requests&pageSize=2&team=" + TEAM).ok();
    JsonNode second =
        NODE.get(
                "/v1/usage?metric=requests&pageSize=2&team="
                    + TEAM
                    + "&pageToken="
                    + first.get("nextPageToken").asText())
            .ok();
    assertThat(lines(first.get("rows"), "/value")).containsExactly("1", "6");
    assertThat(lines(second.get("rows"), "/value")).containsExactly("8");
    assertThat(second.get("nextPageToken").asText()).isEmpty();
  }

  @Test
  void aLevelHasItsClosingValueAndByteHoursOnDaysWithoutEvents() {
    List<String> days = List.of("100 1800", "100 2400", "60 2180", "60 1443.5", "60 1440");
    assertThat(
            lines(
                NODE,
                "select closing, unit_hours from usage_levels_daily where team_id = ? and day < '2025-03-06' order by day",
                STORE))
        .isEqualTo(days);
    assertThat(usage(STORE, "to=2025-03-06", "/value", "/unitHours")).isEqualTo(days);
    assertThat(
            usage(STORE, "from=2025-03-02&to=2025-03-06&metric=" + LEVEL, "/value", "/unitHours"))
        .isEqualTo(days.subList(1, 5));
    assertThat(usage(STORE, "from=2025-03-02&to=2025-03-06&window=month", "/value", "/unitHours"))
        .containsExactly("60 7463.5");
    assertThat(
            usage(
                STORE,
                "to=2025-03-06&window=total&groupBy=user",
                "/group/user",
                "/value",
                "/unitHours"))
        .containsExactly("ann 60 9260", "bob 0 3.5");
    assertThat(
            usage(
                STORE,
                "from=2025-03-03T18:00:00Z&to=2025-03-03T20:00:00Z&window=hour",
                "/value",
                "/unitHours"))
        .containsExactly("60 80", "60 60");
    assertThat(usage(STORE, "from=2999-01-01", "/value")).isEmpty();
  }

  @Test
  void usersTextIsStoredAsSentAndExportedInert() {
    assertThat(lines(NODE, "select dimensions ->> 'note' from usage_detail where team_id = ?", ODD))
        .containsExactly("@a\t'\\N\"; drop table x");
    String row = "'@a\t'\\N\"\"; drop table x\",1,\n";
    assertThat(NODE.cli("usage", "--team", ODD, "--group-by", "note", "--format", "csv").out())
        .isEqualTo(
            "start,team,metric,note,value,unit_hours\n2025-01-01,'" + ODD + ",requests,\"" + row);
    Endpoint.Reply download =
        NODE.get(
            "/v1/usage?format=csv&metric=requests&groupBy=note&team="
                + URLEncoder.encode(ODD, UTF_8));
    assertThat(download.header("content-type")).startsWith("text/csv");
    assertThat(download.body()).endsWith(row);
  }

  @Test
  void theCommandPrintsATableOrJson() throws IOException {
    assertThat(
            NODE.cli("usage", "--team", TEAM, "--metric", "requests", "--window", "month")
                .out()
                .lines()
                .map(line -> line.replaceAll(" +", " ")))
        .containsExactly(
            "start team metric value unit_hours",
            "2025-01-01 " + TEAM + " requests 1",
            "2025-02-01 " + TEAM + " requests 14");
    JsonNode json =
        new ObjectMapper()
            .readTree(
                NODE.cli("usage", "--team", TEAM, "--metric", "requests", "--format", "json")
                    .out());
    assertThat(lines(json.get("rows"), "/value")).containsExactly("1", "6", "8");
    assertThat(NODE.cli("usage", "--from", "yesterday"))
        .extracting(Endpoint.Result::exit, result -> result.err().contains("--from: \"yesterday\""))
        .containsExactly(2, true);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "metric=requets|nearest is \"requests\"",
        "window=year|window:",
        "from=2025-02-30|from:",
        "from=2025-02-02&to=2025-02-01|to:",
        "where=route|where:",
        "pageSize=-1|pageSize:",
        "pageToken=x|pageToken:",
        "format=xml|format:"
      })
  void aBadQuestionIsToldWhatIsWrong(String query, String message) {
    Endpoint.Reply reply = NODE.get("/v1/usage?" + query);
    assertThat(reply.status()).isEqualTo(400);
    assertThat(reply.json().get("message").asText()).contains(message);
  }

  @Test
  void textThatPostgresCannotHoldIsRefusedByName() {
    assertThatThrownBy(
            () ->
                NODE.call(
                    ReportsGrpc.getQueryUsageMethod(),
                    QueryUsageRequest.newBuilder().setTeam("a\0").build()))
        .hasMessage("team: contains a NUL character");
    assertThatThrownBy(
            () ->
                NODE.call(
                    ReportsGrpc.getQueryUsageMethod(),
                    QueryUsageRequest.newBuilder().addGroupBy("a\0").build()))
        .hasMessage("groupBy: contains a NUL character");
  }

  @Test
  void aTeamsKeySeesOnlyThatTeam() {
    Endpoint own = Usage.withKey(NODE, "team_admin", TEAM);
    assertThat(lines(own.get("/v1/usage?groupBy=team").ok().get("rows"), "/group/team"))
        .containsOnly(TEAM);
    assertThat(lines(own.get("/v1/usage/events").ok().get("events"), "/team"))
        .hasSize(5)
        .containsOnly(TEAM);
    assertThat(own.get("/v1/overview").ok().hasNonNull("lag")).isFalse();
    assertThat(own.get("/v1/usage?team=" + STORE).status()).isEqualTo(403);
    assertThat(Usage.withKey(NODE, "analyst", TEAM).get("/v1/reconciliations").status())
        .isEqualTo(403);
  }

  @Test
  void theAnalystReadsCommentedTablesAndCannotWrite() throws SQLException {
    URI url = URI.create(NODE.connection().postgres());
    String[] login = url.getUserInfo().split(":");
    try (var analyst =
        DriverManager.getConnection(
            "jdbc:postgresql://" + url.getHost() + ":" + url.getPort() + url.getPath(),
            login[0],
            login[1])) {
      assertThat(
              Sql.query(
                  analyst,
                  "select table_name from information_schema.tables where table_schema = 'public'",
                  row -> row.getString(1)))
          .contains(
              "usage_daily",
              "usage_hourly",
              "usage_monthly",
              "usage_daily_by_user",
              "usage_daily_by_dimension",
              "usage_events",
              "decision_audit",
              "anomalies",
              "alerts",
              "policy_changes",
              "reconciliation_runs",
              "reconciliation_findings")
          .doesNotContain("sync_positions");
      assertThat(
              Sql.query(
                  analyst,
                  """
          select table_name || '.' || column_name from information_schema.columns
          where table_schema = 'public' and col_description((table_schema || '.' || table_name)::regclass, ordinal_position) is null
          """,
                  row -> row.getString(1)))
          .as("columns without a comment")
          .isEmpty();
      Sql.execute(analyst, "set default_transaction_read_only = off");
      assertThatThrownBy(() -> Sql.execute(analyst, "delete from usage_daily"))
          .hasMessageContaining("permission denied");
    }
  }
}
