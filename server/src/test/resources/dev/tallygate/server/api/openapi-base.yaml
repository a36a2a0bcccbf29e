# What the protobuf API cannot say about HTTP.
openapi: 3.1.0
info:
  title: Tallygate
  version: 0.1.0
  description: >-
    Usage metering and quota enforcement. Amounts are written as decimal strings and read exactly from
    strings or numbers. x-roles lists the roles that may make a call.
servers:
  - url: http://127.0.0.1:7070
security:
  - key: []
paths:
  /healthz:
    get:
      operationId: Health
      security: []
      responses:
        "200": {description: The process is up.}
  /readyz:
    get:
      operationId: Readiness
      security: []
      responses:
        "200": {description: The node can answer calls.}
        "503": {$ref: "#/components/responses/Error"}
  /metrics:
    get:
      operationId: Metrics
      x-roles: [analyst, operator]
      responses:
        "200": {description: Prometheus's text format., content: {text/plain: {}}}
        default: {$ref: "#/components/responses/Error"}
  /v1/events:
    post:
      parameters:
        - {name: wait, in: query, schema: {type: boolean}, description: Answers once the events are counted.}
        - {name: imported, in: query, schema: {type: boolean}, description: Marks the events as history.}
      requestBody:
        required: true
        content:
          application/json:
            schema:
              oneOf:
                - $ref: "#/components/schemas/UsageEvent"
                - {type: array, items: {$ref: "#/components/schemas/UsageEvent"}}
      responses:
        "202":
          description: Stored, apart from those listed as rejected.
          content: {application/json: {schema: {$ref: "#/components/schemas/RecordResponse"}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/events:
    post:
      operationId: OpenMeter_Ingest
      description: Takes CloudEvents as OpenMeter does. The subject is the team.
      x-roles: [producer, enforcer_client, operator]
      requestBody:
        content:
          application/cloudevents+json: {schema: {type: object}}
          application/cloudevents-batch+json: {schema: {type: array, items: {type: object}}}
      responses:
        "204": {description: Stored.}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/meters/{slug}/query:
    get:
      operationId: OpenMeter_Query
      description: Aggregates a meter as OpenMeter does.
      x-roles: [analyst, team_admin, operator]
      parameters:
        - {name: slug, in: path, required: true, schema: {type: string}}
        - {name: from, in: query, schema: {type: string, format: date-time}}
        - {name: to, in: query, schema: {type: string, format: date-time}}
        - {name: windowSize, in: query, schema: {type: string}}
        - {name: subject, in: query, schema: {type: array, items: {type: string}}}
        - {name: groupBy, in: query, schema: {type: array, items: {type: string}}}
      responses:
        "200": {description: One row for each window and group., content: {application/json: {schema: {type: object}}}}
        default: {$ref: "#/components/responses/Error"}
components:
  securitySchemes:
    key: {type: http, scheme: bearer, description: A key or a JWT.}
  parameters:
    IfMatch:
      name: If-Match
      in: header
      schema: {type: string}
      description: An ETag from an earlier read. The change is refused if the document has changed since.
  requestBodies:
    Document:
      description: The item as a policy file writes it.
      content:
        application/json: {schema: {}}
        application/yaml: {schema: {}}
  responses:
    Allowed:
      description: The call is allowed.
      headers: &limits
        RateLimit: {schema: {type: string}}
        RateLimit-Policy: {schema: {type: string}}
        Retry-After: {schema: {type: integer}}
        X-Usage-Warning: {schema: {type: string}}
      content: &decision
        application/json: {schema: {$ref: "#/components/schemas/Decision"}}
    Denied:
      description: A limit refuses the call. A 403 with the code forbidden is an error about the key.
      headers: *limits
      content: *decision
    Document:
      description: The item as a policy file writes it.
      headers:
        ETag: {schema: {type: string}}
      content:
        application/json: {schema: {}}
        application/yaml: {schema: {}}
    Error:
      description: The call failed.
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
  schemas:
    Error:
      type: object
      required: [code, message]
      properties:
        code: {type: string}
        message: {type: string}
