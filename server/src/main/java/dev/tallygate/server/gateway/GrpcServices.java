package dev.tallygate.server.gateway;

import com.google.protobuf.Message;
import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.grpc.GrpcSerializationFormats;
import com.linecorp.armeria.server.HttpService;
import com.linecorp.armeria.server.ServerBuilder;
import com.linecorp.armeria.server.grpc.GrpcService;
import com.linecorp.armeria.server.grpc.GrpcServiceBuilder;
import io.grpc.BindableService;
import io.grpc.ServerServiceDefinition;
import io.grpc.ServiceDescriptor;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse;
import io.grpc.health.v1.HealthGrpc;
import io.grpc.protobuf.services.ProtoReflectionService;
import io.grpc.protobuf.services.ProtoReflectionServiceV1;
import io.grpc.stub.StreamObserver;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;
import java.util.stream.Collectors;

/** Builds the gRPC side: the registered RPCs, reflection and the standard health service. */
final class GrpcServices {
  private GrpcServices() {}

  @SuppressWarnings("deprecation") // Many tools still speak only the first version of reflection.
  static void mount(
      ServerBuilder server,
      Api api,
      Admission admission,
      Readiness readiness,
      MeterRegistry registry) {
    GrpcServiceBuilder grpc =
        GrpcService.builder()
            .supportedSerializationFormats(GrpcSerializationFormats.PROTO)
            .maxRequestMessageLength(Gateway.MAX_BODY)
            .addService(new Health(readiness));

    api.rpcs().stream()
        .collect(Collectors.groupingBy(rpc -> rpc.descriptor().getService().getFullName()))
        .forEach((name, rpcs) -> grpc.addService(service(name, rpcs, admission, registry)));
    server.service(grpc.build());
    // Armeria takes one reflection service in each of its own; either one describes them all.
    for (BindableService version :
        List.of(ProtoReflectionServiceV1.newInstance(), ProtoReflectionService.newInstance())) {
      server.service(
          GrpcService.builder()
              .supportedSerializationFormats(GrpcSerializationFormats.PROTO)
              .addService(version)
              .build(),
          (HttpService reflection) -> forAnyKey(reflection, admission));
    }
  }

  private static ServerServiceDefinition service(
      String name, List<Rpc<?, ?>> rpcs, Admission admission, MeterRegistry registry) {
    ServiceDescriptor.Builder descriptor =
        ServiceDescriptor.newBuilder(name)
            .setSchemaDescriptor(rpcs.get(0).method().getSchemaDescriptor());
    rpcs.forEach(rpc -> descriptor.addMethod(rpc.method()));
    ServerServiceDefinition.Builder service = ServerServiceDefinition.builder(descriptor.build());
    rpcs.forEach(rpc -> bind(service, rpc, admission, registry));
    return service.build();
  }

  private static <Q extends Message, R extends Message> void bind(
      ServerServiceDefinition.Builder service,
      Rpc<Q, R> rpc,
      Admission admission,
      MeterRegistry registry) {
    service.addMethod(rpc.method(), new GrpcCalls<>(rpc, admission, registry));
  }

  private static HttpService forAnyKey(HttpService service, Admission admission) {
    return service.decorate(
        (delegate, context, request) ->
            HttpResponse.of(
                admission
                    .identify(context)
                    .handleAsync(
                        (caller, failure) -> {
                          try {
                            return failure == null
                                ? delegate.serve(context, request)
                                : Problem.of(failure).toGrpcResponse();
                          } catch (Exception e) {
                            return HttpResponse.ofFailure(e);
                          }
                        },
                        context.eventLoop())));
  }

  /** The gRPC form of {@code /readyz}. */
  private static final class Health extends HealthGrpc.HealthImplBase {
    private final Readiness readiness;

    Health(Readiness readiness) {
      this.readiness = readiness;
    }

    @Override
    public void check(HealthCheckRequest request, StreamObserver<HealthCheckResponse> reply) {
      reply.onNext(
          HealthCheckResponse.newBuilder()
              .setStatus(
                  readiness.awaited().isEmpty()
                      ? HealthCheckResponse.ServingStatus.SERVING
                      : HealthCheckResponse.ServingStatus.NOT_SERVING)
              .build());
      reply.onCompleted();
    }
  }
}
