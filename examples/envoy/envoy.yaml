# Envoy in front of an LLM service on port 8000, asking Tallygate about every request.
# Put in a key from: tallygate keys create envoy --role enforcer_client
# The x-team and x-user headers must come from your own authentication, never from the caller.
static_resources:
  listeners:
    - address:
        socket_address: {address: 127.0.0.1, port_value: 10000}
      filter_chains:
        - filters:
            - name: envoy.filters.network.http_connection_manager
              typed_config:
                "@type": type.googleapis.com/envoy.extensions.filters.network.http_connection_manager.v3.HttpConnectionManager
                stat_prefix: llm
                http_filters:
                  - name: envoy.filters.http.ratelimit
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.ratelimit.v3.RateLimit
                      domain: llm-edge
                      timeout: 0.25s
                      failure_mode_deny: true
                      enable_x_ratelimit_headers: DRAFT_VERSION_03
                      rate_limit_service:
                        transport_api_version: V3
                        grpc_service:
                          envoy_grpc: {cluster_name: tallygate}
                          initial_metadata:
                            - {key: authorization, value: Bearer YOUR_KEY}
                  - name: envoy.filters.http.router
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.router.v3.Router
                route_config:
                  virtual_hosts:
                    - name: llm
                      domains: ["*"]
                      routes:
                        - match: {prefix: /}
                          route: {cluster: llm}
                      typed_per_filter_config:
                        envoy.filters.http.ratelimit:
                          "@type": type.googleapis.com/envoy.extensions.filters.http.ratelimit.v3.RateLimitPerRoute
                          rate_limits:
                            # Each request counts once, for its team and its user.
                            - actions:
                                - &team {request_headers: {header_name: x-team, descriptor_key: team}}
                                - &user {request_headers: {header_name: x-user, descriptor_key: user, skip_if_absent: true}}
                            # It goes ahead only while there are tokens left.
                            - hits_addend: {number: 0}
                              actions:
                                - *team
                                - *user
                                - &tokens {generic_key: {descriptor_key: metric, descriptor_value: llm_tokens}}
                            # Afterwards, the tokens that the service reports are counted.
                            - apply_on_stream_done: true
                              hits_addend: {format: "%RESP(x-total-tokens)%"}
                              actions:
                                - *team
                                - *user
                                - *tokens
                                - generic_key: {descriptor_key: reported, descriptor_value: "true"}
  clusters:
    - name: tallygate
      typed_extension_protocol_options:
        envoy.extensions.upstreams.http.v3.HttpProtocolOptions:
          "@type": type.googleapis.com/envoy.extensions.upstreams.http.v3.HttpProtocolOptions
          explicit_http_config: {http2_protocol_options: {}}
      load_assignment:
        cluster_name: tallygate
        endpoints:
          - lb_endpoints:
              - endpoint: {address: {socket_address: {address: 127.0.0.1, port_value: 7070}}}
    - name: llm
      load_assignment:
        cluster_name: llm
        endpoints:
          - lb_endpoints:
              - endpoint: {address: {socket_address: {address: 127.0.0.1, port_value: 8000}}}
