package dev.tallygate.client.guard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.tallygate.client.FailureMode;
import dev.tallygate.client.ScriptedNode;
import dev.tallygate.client.Tallygate;
import dev.tallygate.client.Usage;
import dev.tallygate.v1.Decision;
import dev.tallygate.v1.QuotaGrpc;
import dev.tallygate.v1.QuotaRequest;
import io.grpc.ManagedChannel;
import io.grpc.Server;
import io.grpc.Status;
import io.grpc.inprocess.InProcessChannelBuilder;
import io.grpc.inprocess.InProcessServerBuilder;
import io.grpc.stub.StreamObserver;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.catalina.startup.Tomcat;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GuardsTest {
  private static final Usage ONE = Usage.of("acme").quantity("requests", 1);

  @AutoClose private final ScriptedNode node = new ScriptedNode();
  @AutoClose private final Tallygate client = node.client(FailureMode.CLOSED).build();

  private static Decision denial(String code) {
    return Decision.newBuilder()
        .setCode(code)
        .setMessage("Team \"é<\n")
        .setRetryAfterSeconds(7)
        .build();
  }

  @Test
  void theFilterGuardsAServletInTomcat(@TempDir Path home) throws Exception {
    Tomcat tomcat = new Tomcat();
    tomcat.setSilent(true);
    tomcat.setBaseDir(home.toString());
    tomcat.setPort(0);
    tomcat.getConnector().setProperty("address", "127.0.0.1");
    tomcat
        .addContext("", null)
        .addServletContainerInitializer(
            (classes, context) -> {
              context
                  .addFilter(
                      "quota",
                      new QuotaFilter(
                          client,
                          request ->
                              request.getRequestURI().equals("/free")
                                  ? Optional.empty()
                                  : Optional.of(ONE)))
                  .addMappingForUrlPatterns(null, false, "/*");
              context
                  .addServlet(
                      "app",
                      new HttpServlet() {
                        @Override
                        protected void doGet(
                            HttpServletRequest request, HttpServletResponse response)
                            throws IOException {
                          response.getWriter().print("served");
                        }
                      })
                  .addMapping("/*");
            },
            null);
    tomcat.start();
    try {
      String url = "http://127.0.0.1:" + tomcat.getConnector().getLocalPort();
      node.decision =
          Decision.newBuilder().setAllowed(true).addWarnings("near\r\nX-Other: 1").build();
      HttpResponse<String> allowed = get(url + "/a");
      assertThat(allowed.body()).isEqualTo("served");
      assertThat(allowed.headers().firstValue("X-Usage-Warning")).hasValue("near??X-Other: 1");

      node.decision = denial("rate_limited");
      HttpResponse<String> denied = get(url + "/a");
      assertThat(denied.statusCode()).isEqualTo(429);
      assertThat(denied.headers().firstValue("Retry-After")).hasValue("7");
      assertThat(denied.body())
          .isEqualTo("{\"code\":\"rate_limited\",\"message\":\"Team \\u0022é\\u003c\\u000a\"}");

      node.decision = denial("tokens_limit");
      assertThat(get(url + "/a").statusCode()).isEqualTo(403);
      assertThat(get(url + "/free").body()).isEqualTo("served");
    } finally {
      tomcat.stop();
      tomcat.destroy();
    }
  }

  private static HttpResponse<String> get(String url) throws Exception {
    return HttpClient.newHttpClient()
        .send(
            HttpRequest.newBuilder(URI.create(url)).build(), HttpResponse.BodyHandlers.ofString());
  }

  @Test
  void theInterceptorGuardsAService() throws Exception {
    AtomicInteger served = new AtomicInteger();
    QuotaGrpc.QuotaImplBase service =
        new QuotaGrpc.QuotaImplBase() {
          @Override
          public void check(QuotaRequest request, StreamObserver<Decision> reply) {
            served.incrementAndGet();
            reply.onNext(Decision.getDefaultInstance());
            reply.onCompleted();
          }
        };
    Server server =
        InProcessServerBuilder.forName("guarded")
            .addService(service)
            .intercept(new QuotaInterceptor(client, (call, headers) -> Optional.of(ONE)))
            .build()
            .start();
    ManagedChannel channel = InProcessChannelBuilder.forName("guarded").build();
    try {
      QuotaGrpc.newBlockingStub(channel).check(QuotaRequest.getDefaultInstance());
      node.decision = denial("quota_exceeded");
      Throwable denied =
          catchThrowable(
              () -> QuotaGrpc.newBlockingStub(channel).check(QuotaRequest.getDefaultInstance()));
      assertThat(Status.fromThrowable(denied).getCode()).isEqualTo(Status.Code.RESOURCE_EXHAUSTED);
      assertThat(Status.trailersFromThrowable(denied).get(QuotaInterceptor.CODE))
          .isEqualTo("quota_exceeded");
      assertThat(Status.trailersFromThrowable(denied).get(QuotaInterceptor.RETRY_AFTER))
          .isEqualTo("7");
      assertThat(served).hasValue(1);
    } finally {
      channel.shutdownNow();
      server.shutdownNow();
    }
  }
}
