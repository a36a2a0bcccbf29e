# Generated from schemas/src/main/proto by OpenApiTest; see api.md.
openapi: 3.1.0
info: {title: Tallygate, version: 0.1.0, description: Usage metering and quota enforcement. Amounts are written as decimal
    strings and read exactly from strings or numbers. x-roles lists the roles that may make a call.}
servers:
- {url: 'http://127.0.0.1:7070'}
security:
- key: []
paths:
  /api/v1/events:
    post:
      operationId: OpenMeter_Ingest
      description: Takes CloudEvents as OpenMeter does. The subject is the team.
      x-roles: [producer, enforcer_client, operator]
      requestBody:
        content:
          application/cloudevents+json:
            schema: {type: object}
          application/cloudevents-batch+json:
            schema:
              type: array
              items: {type: object}
      responses:
        '204': {description: Stored.}
        default: {$ref: '#/components/responses/Error'}
  /api/v1/meters/{slug}/query:
    get:
      operationId: OpenMeter_Query
      description: Aggregates a meter as OpenMeter does.
      x-roles: [analyst, team_admin, operator]
      parameters:
      - name: slug
        in: path
        required: true
        schema: {type: string}
      - name: from
        in: query
        schema: {type: string, format: date-time}
      - name: to
        in: query
        schema: {type: string, format: date-time}
      - name: windowSize
        in: query
        schema: {type: string}
      - name: subject
        in: query
        schema:
          type: array
          items: {type: string}
      - name: groupBy
        in: query
        schema:
          type: array
          items: {type: string}
      responses:
        '200':
          description: One row for each window and group.
          content:
            application/json:
              schema: {type: object}
        default: {$ref: '#/components/responses/Error'}
  /healthz:
    get:
      operationId: Health
      security: []
      responses:
        '200': {description: The process is up.}
  /metrics:
    get:
      operationId: Metrics
      x-roles: [analyst, operator]
      responses:
        '200':
          description: Prometheus's text format.
          content:
            text/plain: {}
        default: {$ref: '#/components/responses/Error'}
  /readyz:
    get:
      operationId: Readiness
      security: []
      responses:
        '200': {description: The node can answer calls.}
        '503': {$ref: '#/components/responses/Error'}
  /v1/adjustments:
    get:
      operationId: Admin_ListAdjustments
      tags: [Admin]
      description: Overrides, maintenance windows, penalties and suspensions that have not ended.
      x-roles: [analyst, team_admin, operator]
      parameters:
      - name: team
        in: query
        schema: {type: string}
        description: Only those that apply to this team.
      - name: kind
        in: query
        schema: {type: string}
        description: Only this kind.
      - name: pending
        in: query
        schema: {type: boolean}
        description: Only those that await approval.
      - name: after
        in: query
        schema: {type: string}
        description: The `next` of the page before.
      - name: pageSize
        in: query
        schema: {type: integer, format: int32}
        description: 100 unless given; at most 1,000.
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/ListAdjustmentsResponse'}
        default: {$ref: '#/components/responses/Error'}
  /v1/adjustments/{name}:
    put:
      operationId: Admin_SetAdjustment
      tags: [Admin]
      description: Sets a multiplier or a suspension with a reason and an expiry.
      x-roles: [operator]
      requestBody: {$ref: '#/components/requestBodies/Document'}
      parameters:
      - name: name
        in: path
        required: true
        schema: {type: string}
      - name: reason
        in: query
        schema: {type: string}
        description: Why, for the history.
      - name: dryRun
        in: query
        schema: {type: boolean}
        description: Checks the change and lists its differences, and stores nothing.
      - {$ref: '#/components/parameters/IfMatch'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyChange'}
        default: {$ref: '#/components/responses/Error'}
    delete:
      operationId: Admin_DeleteAdjustment
      tags: [Admin]
      description: Declines or ends an override, or lifts a penalty or a suspension; `name` is its id.
      x-roles: [operator]
      parameters:
      - name: name
        in: path
        required: true
        schema: {type: string}
      - name: reason
        in: query
        schema: {type: string}
        description: Why, for the history.
      - name: dryRun
        in: query
        schema: {type: boolean}
        description: Checks the change and lists its differences, and stores nothing.
      - {$ref: '#/components/parameters/IfMatch'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyChange'}
        default: {$ref: '#/components/responses/Error'}
  /v1/alerts:
    get:
      operationId: Review_ListAlerts
      tags: [Review]
      description: Alerts of every kind.
      x-roles: [analyst, team_admin, operator]
      parameters:
      - name: team
        in: query
        schema: {type: string}
      - name: kind
        in: query
        schema: {type: string}
        description: threshold, forecast, breaker, anomaly, abuse, security or drift; empty for all.
      - name: pageSize
        in: query
        schema: {type: integer, format: int32}
        description: 50 unless given; at most 1,000.
      - name: pageToken
        in: query
        schema: {type: string}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/ListAlertsResponse'}
        default: {$ref: '#/components/responses/Error'}
  /v1/anomalies:
    get:
      operationId: Review_ListAnomalies
      tags: [Review]
      description: Statistical anomalies and abuse findings.
      x-roles: [analyst, team_admin, operator]
      parameters:
      - name: team
        in: query
        schema: {type: string}
      - name: status
        in: query
        schema: {type: string}
        description: open or resolved; empty for both.
      - name: metric
        in: query
        schema: {type: string}
      - name: pageSize
        in: query
        schema: {type: integer, format: int32}
        description: 50 unless given; at most 1,000.
      - name: pageToken
        in: query
        schema: {type: string}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/ListAnomaliesResponse'}
        default: {$ref: '#/components/responses/Error'}
  /v1/anomalies/{id}/resolve:
    post:
      operationId: Review_ResolveAnomaly
      tags: [Review]
      description: Marks a finding as looked at. It lifts nothing.
      x-roles: [operator]
      parameters:
      - name: id
        in: path
        required: true
        schema: {type: string}
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/ResolveAnomalyRequest'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Anomaly'}
        default: {$ref: '#/components/responses/Error'}
  /v1/appeals:
    post:
      operationId: Review_CreateAppeal
      tags: [Review]
      description: Appeals a denied or stopped call. Appealing it again returns the first appeal.
      x-roles: [enforcer_client, team_admin, operator]
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/CreateAppealRequest'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Appeal'}
        default: {$ref: '#/components/responses/Error'}
    get:
      operationId: Review_ListAppeals
      tags: [Review]
      description: Appeals and their outcomes.
      x-roles: [analyst, enforcer_client, team_admin, operator]
      parameters:
      - name: team
        in: query
        schema: {type: string}
      - name: status
        in: query
        schema: {type: string}
        description: open, granted or refused; empty for all.
      - name: pageSize
        in: query
        schema: {type: integer, format: int32}
        description: 50 unless given; at most 1,000.
      - name: pageToken
        in: query
        schema: {type: string}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/ListAppealsResponse'}
        default: {$ref: '#/components/responses/Error'}
  /v1/appeals/{id}/resolve:
    post:
      operationId: Review_ResolveAppeal
      tags: [Review]
      description: Grants or refuses an appeal. Granting lifts the team's suspensions and penalties that match the call.
      x-roles: [operator]
      parameters:
      - name: id
        in: path
        required: true
        schema: {type: string}
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/ResolveAppealRequest'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Appeal'}
        default: {$ref: '#/components/responses/Error'}
  /v1/caps/{name}:
    put:
      operationId: Admin_SetCap
      tags: [Admin]
      description: Sets the emergency cap on the metric `name`, for all teams.
      x-roles: [operator]
      requestBody: {$ref: '#/components/requestBodies/Document'}
      parameters:
      - name: name
        in: path
        required: true
        schema: {type: string}
      - name: reason
        in: query
        schema: {type: string}
        description: Why, for the history.
      - name: dryRun
        in: query
        schema: {type: boolean}
        description: Checks the change and lists its differences, and stores nothing.
      - {$ref: '#/components/parameters/IfMatch'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyChange'}
        default: {$ref: '#/components/responses/Error'}
    delete:
      operationId: Admin_DeleteCap
      tags: [Admin]
      description: Lifts the emergency cap on the metric `name`.
      x-roles: [operator]
      parameters:
      - name: name
        in: path
        required: true
        schema: {type: string}
      - name: reason
        in: query
        schema: {type: string}
        description: Why, for the history.
      - name: dryRun
        in: query
        schema: {type: boolean}
        description: Checks the change and lists its differences, and stores nothing.
      - {$ref: '#/components/parameters/IfMatch'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyChange'}
        default: {$ref: '#/components/responses/Error'}
  /v1/check:
    post:
      operationId: Quota_Check
      tags: [Quota]
      description: 'The answer that Consume would give, charging nothing. With no quantities: is any limit used up?'
      x-roles: [enforcer_client, team_admin, operator]
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/QuotaRequest'}
      responses:
        '200': {$ref: '#/components/responses/Allowed'}
        '403': {$ref: '#/components/responses/Denied'}
        '429': {$ref: '#/components/responses/Denied'}
        default: {$ref: '#/components/responses/Error'}
  /v1/consume:
    post:
      operationId: Quota_Consume
      tags: [Quota]
      description: Checks and charges in one step.
      x-roles: [enforcer_client, operator]
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/QuotaRequest'}
      responses:
        '200': {$ref: '#/components/responses/Allowed'}
        '403': {$ref: '#/components/responses/Denied'}
        '429': {$ref: '#/components/responses/Denied'}
        default: {$ref: '#/components/responses/Error'}
  /v1/consume/batch:
    post:
      operationId: Quota_ConsumeBatch
      tags: [Quota]
      description: Up to 1,000 independent Consume calls, decided in order within each team.
      x-roles: [enforcer_client, operator]
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/ConsumeBatchRequest'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/ConsumeBatchResponse'}
        default: {$ref: '#/components/responses/Error'}
  /v1/corrections:
    post:
      operationId: Ledger_Correct
      tags: [Ledger]
      description: Counts events whose amounts may be negative, each once. One bad event refuses them all.
      x-roles: [operator]
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/CorrectRequest'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/CorrectResponse'}
        default: {$ref: '#/components/responses/Error'}
  /v1/decisions:
    get:
      operationId: Reports_ListDecisions
      tags: [Reports]
      description: Decisions of the last 30 days, newest first. With `id`, all that happened to one call.
      x-roles: [analyst, team_admin, operator]
      parameters:
      - name: team
        in: query
        schema: {type: string}
      - name: user
        in: query
        schema: {type: string}
      - name: id
        in: query
        schema: {type: string}
      - name: outcome
        in: query
        schema: {type: string}
        description: Only decisions with this outcome.
      - name: pageSize
        in: query
        schema: {type: integer, format: int32}
        description: 50 unless given; at most 1,000.
      - name: pageToken
        in: query
        schema: {type: string}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/ListDecisionsResponse'}
        default: {$ref: '#/components/responses/Error'}
  /v1/estimate:
    post:
      operationId: Quota_Estimate
      tags: [Quota]
      description: The quantities and cost that some usage would have.
      x-roles: [enforcer_client, producer, analyst, team_admin, operator]
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/EstimateRequest'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/EstimateResponse'}
        default: {$ref: '#/components/responses/Error'}
  /v1/events:
    post:
      operationId: Ingest_Record
      tags: [Ingest]
      description: Stores up to 10,000 events. Bad ones are listed in the response and the rest are kept. Over HTTP the body
        is one event or an array, and `wait` and `imported` are query parameters.
      x-roles: [producer, enforcer_client, operator]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              oneOf:
              - {$ref: '#/components/schemas/UsageEvent'}
              - type: array
                items: {$ref: '#/components/schemas/UsageEvent'}
      responses:
        '202':
          description: Stored, apart from those listed as rejected.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/RecordResponse'}
        default: {$ref: '#/components/responses/Error'}
      parameters:
      - name: wait
        in: query
        schema: {type: boolean}
        description: Answers once the events are counted.
      - name: imported
        in: query
        schema: {type: boolean}
        description: Marks the events as history.
  /v1/extend:
    post:
      operationId: Quota_Extend
      tags: [Quota]
      description: Reports progress, renews the reservation and says whether to go on.
      x-roles: [enforcer_client, operator]
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/ExtendRequest'}
      responses:
        '200': {$ref: '#/components/responses/Allowed'}
        '403': {$ref: '#/components/responses/Denied'}
        '429': {$ref: '#/components/responses/Denied'}
        default: {$ref: '#/components/responses/Error'}
  /v1/keys:
    post:
      operationId: Admin_CreateKey
      tags: [Admin]
      description: Makes a key. Its secret is in this reply and nowhere else.
      x-roles: [operator]
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/CreateKeyRequest'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Key'}
        default: {$ref: '#/components/responses/Error'}
    get:
      operationId: Admin_ListKeys
      tags: [Admin]
      description: The keys that are not revoked, without their secrets.
      x-roles: [operator]
      parameters:
      - name: team
        in: query
        schema: {type: string}
        description: Only the keys bound to this team.
      - name: after
        in: query
        schema: {type: string}
        description: The `next` of the page before.
      - name: pageSize
        in: query
        schema: {type: integer, format: int32}
        description: 100 unless given; at most 1,000.
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/ListKeysResponse'}
        default: {$ref: '#/components/responses/Error'}
  /v1/keys/{id}:
    delete:
      operationId: Admin_RevokeKey
      tags: [Admin]
      description: 'Ends a key: at once on this node, and on the others within a second.'
      x-roles: [operator]
      parameters:
      - name: id
        in: path
        required: true
        schema: {type: string}
      - name: reason
        in: query
        schema: {type: string}
        description: Why, for the history.
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyChange'}
        default: {$ref: '#/components/responses/Error'}
  /v1/ledger:
    get:
      operationId: Ledger_ReadLedger
      tags: [Ledger]
      description: Entries of any age, each team's in the order written. The pages hold all that was acknowledged before the
        first was asked for.
      x-roles: [analyst, operator]
      parameters:
      - name: team
        in: query
        schema: {type: string}
        description: Empty for all teams.
      - name: from
        in: query
        schema: {type: string, format: date-time}
        description: Only usage that happened at or after this time.
      - name: to
        in: query
        schema: {type: string, format: date-time}
        description: Only usage that happened before this time.
      - name: pageToken
        in: query
        schema: {type: string}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/ReadLedgerResponse'}
        default: {$ref: '#/components/responses/Error'}
  /v1/maintenance:
    get:
      operationId: Admin_ListMaintenance
      tags: [Admin]
      description: The maintenance windows.
      x-roles: [analyst, operator]
      parameters:
      - name: prefix
        in: query
        schema: {type: string}
        description: Only names that begin with this.
      - name: after
        in: query
        schema: {type: string}
        description: The `next` of the page before.
      - name: pageSize
        in: query
        schema: {type: integer, format: int32}
        description: 100 unless given; at most 1,000.
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyItems'}
        default: {$ref: '#/components/responses/Error'}
  /v1/maintenance/{name}:
    get:
      operationId: Admin_GetMaintenance
      tags: [Admin]
      description: Reads a maintenance window.
      x-roles: [analyst, operator]
      parameters:
      - name: name
        in: path
        required: true
        schema: {type: string}
      - name: format
        in: query
        schema: {type: string}
        description: json (the default) or yaml.
      responses:
        '200': {$ref: '#/components/responses/Document'}
        default: {$ref: '#/components/responses/Error'}
    put:
      operationId: Admin_SetMaintenance
      tags: [Admin]
      description: Sets a maintenance window.
      x-roles: [operator]
      requestBody: {$ref: '#/components/requestBodies/Document'}
      parameters:
      - name: name
        in: path
        required: true
        schema: {type: string}
      - name: reason
        in: query
        schema: {type: string}
        description: Why, for the history.
      - name: dryRun
        in: query
        schema: {type: boolean}
        description: Checks the change and lists its differences, and stores nothing.
      - {$ref: '#/components/parameters/IfMatch'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyChange'}
        default: {$ref: '#/components/responses/Error'}
    delete:
      operationId: Admin_DeleteMaintenance
      tags: [Admin]
      description: Deletes a maintenance window.
      x-roles: [operator]
      parameters:
      - name: name
        in: path
        required: true
        schema: {type: string}
      - name: reason
        in: query
        schema: {type: string}
        description: Why, for the history.
      - name: dryRun
        in: query
        schema: {type: boolean}
        description: Checks the change and lists its differences, and stores nothing.
      - {$ref: '#/components/parameters/IfMatch'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyChange'}
        default: {$ref: '#/components/responses/Error'}
  /v1/me:
    get:
      operationId: Admin_GetCaller
      tags: [Admin]
      description: What the caller's own key may do.
      x-roles: [producer, enforcer_client, analyst, team_admin, operator]
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Key'}
        default: {$ref: '#/components/responses/Error'}
  /v1/meters:
    get:
      operationId: Admin_ListMeters
      tags: [Admin]
      description: The meters.
      x-roles: [analyst, operator]
      parameters:
      - name: prefix
        in: query
        schema: {type: string}
        description: Only names that begin with this.
      - name: after
        in: query
        schema: {type: string}
        description: The `next` of the page before.
      - name: pageSize
        in: query
        schema: {type: integer, format: int32}
        description: 100 unless given; at most 1,000.
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyItems'}
        default: {$ref: '#/components/responses/Error'}
  /v1/meters/{name}:
    get:
      operationId: Admin_GetMeter
      tags: [Admin]
      description: Reads a meter.
      x-roles: [analyst, operator]
      parameters:
      - name: name
        in: path
        required: true
        schema: {type: string}
      - name: format
        in: query
        schema: {type: string}
        description: json (the default) or yaml.
      responses:
        '200': {$ref: '#/components/responses/Document'}
        default: {$ref: '#/components/responses/Error'}
    put:
      operationId: Admin_SetMeter
      tags: [Admin]
      description: Sets a meter.
      x-roles: [operator]
      requestBody: {$ref: '#/components/requestBodies/Document'}
      parameters:
      - name: name
        in: path
        required: true
        schema: {type: string}
      - name: reason
        in: query
        schema: {type: string}
        description: Why, for the history.
      - name: dryRun
        in: query
        schema: {type: boolean}
        description: Checks the change and lists its differences, and stores nothing.
      - {$ref: '#/components/parameters/IfMatch'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyChange'}
        default: {$ref: '#/components/responses/Error'}
    delete:
      operationId: Admin_DeleteMeter
      tags: [Admin]
      description: Deletes a meter.
      x-roles: [operator]
      parameters:
      - name: name
        in: path
        required: true
        schema: {type: string}
      - name: reason
        in: query
        schema: {type: string}
        description: Why, for the history.
      - name: dryRun
        in: query
        schema: {type: boolean}
        description: Checks the change and lists its differences, and stores nothing.
      - {$ref: '#/components/parameters/IfMatch'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyChange'}
        default: {$ref: '#/components/responses/Error'}
  /v1/metrics:
    get:
      operationId: Admin_ListMetrics
      tags: [Admin]
      description: The metrics that the policy declares.
      x-roles: [analyst, operator]
      parameters:
      - name: prefix
        in: query
        schema: {type: string}
        description: Only names that begin with this.
      - name: after
        in: query
        schema: {type: string}
        description: The `next` of the page before.
      - name: pageSize
        in: query
        schema: {type: integer, format: int32}
        description: 100 unless given; at most 1,000.
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyItems'}
        default: {$ref: '#/components/responses/Error'}
  /v1/metrics/{name}:
    get:
      operationId: Admin_GetMetric
      tags: [Admin]
      description: Reads a declared metric.
      x-roles: [analyst, operator]
      parameters:
      - name: name
        in: path
        required: true
        schema: {type: string}
      - name: format
        in: query
        schema: {type: string}
        description: json (the default) or yaml.
      responses:
        '200': {$ref: '#/components/responses/Document'}
        default: {$ref: '#/components/responses/Error'}
    put:
      operationId: Admin_SetMetric
      tags: [Admin]
      description: Sets a declared metric.
      x-roles: [operator]
      requestBody: {$ref: '#/components/requestBodies/Document'}
      parameters:
      - name: name
        in: path
        required: true
        schema: {type: string}
      - name: reason
        in: query
        schema: {type: string}
        description: Why, for the history.
      - name: dryRun
        in: query
        schema: {type: boolean}
        description: Checks the change and lists its differences, and stores nothing.
      - {$ref: '#/components/parameters/IfMatch'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyChange'}
        default: {$ref: '#/components/responses/Error'}
    post:
      operationId: Admin_UpdateMetric
      tags: [Admin]
      description: 'Sets only the keys given: `{"enabled": false}` switches a metric off.'
      x-roles: [operator]
      requestBody: {$ref: '#/components/requestBodies/Document'}
      parameters:
      - name: name
        in: path
        required: true
        schema: {type: string}
      - name: reason
        in: query
        schema: {type: string}
        description: Why, for the history.
      - name: dryRun
        in: query
        schema: {type: boolean}
        description: Checks the change and lists its differences, and stores nothing.
      - {$ref: '#/components/parameters/IfMatch'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyChange'}
        default: {$ref: '#/components/responses/Error'}
    delete:
      operationId: Admin_DeleteMetric
      tags: [Admin]
      description: Deletes a declared metric.
      x-roles: [operator]
      parameters:
      - name: name
        in: path
        required: true
        schema: {type: string}
      - name: reason
        in: query
        schema: {type: string}
        description: Why, for the history.
      - name: dryRun
        in: query
        schema: {type: boolean}
        description: Checks the change and lists its differences, and stores nothing.
      - {$ref: '#/components/parameters/IfMatch'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyChange'}
        default: {$ref: '#/components/responses/Error'}
  /v1/overrides/{id}/approve:
    post:
      operationId: Admin_ApproveOverride
      tags: [Admin]
      description: Starts a pending override.
      x-roles: [operator]
      parameters:
      - name: id
        in: path
        required: true
        schema: {type: string}
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/ApproveOverrideRequest'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Adjustment'}
        default: {$ref: '#/components/responses/Error'}
  /v1/overview:
    get:
      operationId: Reports_GetOverview
      tags: [Reports]
      description: The current UTC day at a glance.
      x-roles: [analyst, team_admin, operator]
      parameters:
      - name: team
        in: query
        schema: {type: string}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Overview'}
        default: {$ref: '#/components/responses/Error'}
  /v1/plans:
    get:
      operationId: Admin_ListPlans
      tags: [Admin]
      description: The plans.
      x-roles: [analyst, operator]
      parameters:
      - name: prefix
        in: query
        schema: {type: string}
        description: Only names that begin with this.
      - name: after
        in: query
        schema: {type: string}
        description: The `next` of the page before.
      - name: pageSize
        in: query
        schema: {type: integer, format: int32}
        description: 100 unless given; at most 1,000.
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyItems'}
        default: {$ref: '#/components/responses/Error'}
  /v1/plans/{name}:
    get:
      operationId: Admin_GetPlan
      tags: [Admin]
      description: Reads a plan.
      x-roles: [analyst, operator]
      parameters:
      - name: name
        in: path
        required: true
        schema: {type: string}
      - name: format
        in: query
        schema: {type: string}
        description: json (the default) or yaml.
      responses:
        '200': {$ref: '#/components/responses/Document'}
        default: {$ref: '#/components/responses/Error'}
    put:
      operationId: Admin_SetPlan
      tags: [Admin]
      description: Sets a plan.
      x-roles: [operator]
      requestBody: {$ref: '#/components/requestBodies/Document'}
      parameters:
      - name: name
        in: path
        required: true
        schema: {type: string}
      - name: reason
        in: query
        schema: {type: string}
        description: Why, for the history.
      - name: dryRun
        in: query
        schema: {type: boolean}
        description: Checks the change and lists its differences, and stores nothing.
      - {$ref: '#/components/parameters/IfMatch'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyChange'}
        default: {$ref: '#/components/responses/Error'}
    delete:
      operationId: Admin_DeletePlan
      tags: [Admin]
      description: Deletes a plan.
      x-roles: [operator]
      parameters:
      - name: name
        in: path
        required: true
        schema: {type: string}
      - name: reason
        in: query
        schema: {type: string}
        description: Why, for the history.
      - name: dryRun
        in: query
        schema: {type: boolean}
        description: Checks the change and lists its differences, and stores nothing.
      - {$ref: '#/components/parameters/IfMatch'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyChange'}
        default: {$ref: '#/components/responses/Error'}
  /v1/plans/{plan}/limits/{name}:
    put:
      operationId: Admin_SetPlanLimit
      tags: [Admin]
      description: Sets one limit of a plan.
      x-roles: [operator]
      requestBody: {$ref: '#/components/requestBodies/Document'}
      parameters:
      - name: plan
        in: path
        required: true
        schema: {type: string}
      - name: name
        in: path
        required: true
        schema: {type: string}
      - name: reason
        in: query
        schema: {type: string}
        description: Why, for the history.
      - name: dryRun
        in: query
        schema: {type: boolean}
        description: Checks the change and lists its differences, and stores nothing.
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyChange'}
        default: {$ref: '#/components/responses/Error'}
    delete:
      operationId: Admin_DeletePlanLimit
      tags: [Admin]
      description: Deletes one limit of a plan.
      x-roles: [operator]
      parameters:
      - name: plan
        in: path
        required: true
        schema: {type: string}
      - name: name
        in: path
        required: true
        schema: {type: string}
      - name: reason
        in: query
        schema: {type: string}
        description: Why, for the history.
      - name: dryRun
        in: query
        schema: {type: boolean}
        description: Checks the change and lists its differences, and stores nothing.
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyChange'}
        default: {$ref: '#/components/responses/Error'}
  /v1/policy:
    get:
      operationId: Admin_GetPolicy
      tags: [Admin]
      description: The whole policy file. Only operators see its `alerts`, which hold secrets.
      x-roles: [analyst, operator]
      parameters:
      - name: format
        in: query
        schema: {type: string}
        description: json (the default) or yaml.
      responses:
        '200': {$ref: '#/components/responses/Document'}
        default: {$ref: '#/components/responses/Error'}
    put:
      operationId: Admin_SetPolicy
      tags: [Admin]
      description: Replaces the policy file. Keys, adjustments, signals and imported prices stay.
      x-roles: [operator]
      requestBody: {$ref: '#/components/requestBodies/Document'}
      parameters:
      - name: reason
        in: query
        schema: {type: string}
        description: Why, for the history.
      - name: dryRun
        in: query
        schema: {type: boolean}
        description: Checks the change and lists its differences, and stores nothing.
      - {$ref: '#/components/parameters/IfMatch'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyChange'}
        default: {$ref: '#/components/responses/Error'}
  /v1/policy/history:
    get:
      operationId: Admin_ListVersions
      tags: [Admin]
      description: The versions, latest first.
      x-roles: [analyst, operator]
      parameters:
      - name: before
        in: query
        schema: {type: integer, format: int64}
        description: Only versions below this one.
      - name: pageSize
        in: query
        schema: {type: integer, format: int32}
        description: 100 unless given; at most 1,000.
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/ListVersionsResponse'}
        default: {$ref: '#/components/responses/Error'}
  /v1/policy/history/{version}:
    get:
      operationId: Admin_GetVersion
      tags: [Admin]
      description: One version with what it changed.
      x-roles: [analyst, operator]
      parameters:
      - name: version
        in: path
        required: true
        schema: {type: integer, format: int64}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyVersion'}
        default: {$ref: '#/components/responses/Error'}
  /v1/policy/rollback:
    post:
      operationId: Admin_Rollback
      tags: [Admin]
      description: Makes a new version with the policy file and the imported prices of an earlier one.
      x-roles: [operator]
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/RollbackRequest'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyChange'}
        default: {$ref: '#/components/responses/Error'}
  /v1/policy/simulate:
    post:
      operationId: WhatIf_Simulate
      tags: [WhatIf]
      description: Replays the ledger under a draft policy, and changes nothing. A node runs one at a time.
      x-roles: [operator]
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/SimulateRequest'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Simulation'}
        default: {$ref: '#/components/responses/Error'}
  /v1/prices:
    get:
      operationId: Prices_ListPrices
      tags: [Prices]
      description: The prices in force, list by list in the order in which they are asked.
      x-roles: [analyst, enforcer_client, operator]
      parameters:
      - name: model
        in: query
        schema: {type: string}
        description: Only the prices that this model's name matches.
      - name: list
        in: query
        schema: {type: string}
        description: 'Only this list: policy, genai-prices, litellm or built-in.'
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/ListPricesResponse'}
        default: {$ref: '#/components/responses/Error'}
  /v1/prices/import:
    post:
      operationId: Prices_ImportPrices
      tags: [Prices]
      description: Loads a genai-prices or LiteLLM file, in place of any earlier one of the same format.
      x-roles: [operator]
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/ImportPricesRequest'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/ImportPricesResponse'}
        default: {$ref: '#/components/responses/Error'}
  /v1/prices/{list}:
    delete:
      operationId: Prices_RemovePrices
      tags: [Prices]
      description: Drops an imported list.
      x-roles: [operator]
      parameters:
      - name: list
        in: path
        required: true
        schema: {type: string}
        description: genai-prices or litellm.
      - name: reason
        in: query
        schema: {type: string}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/RemovePricesResponse'}
        default: {$ref: '#/components/responses/Error'}
  /v1/rebuild:
    post:
      operationId: Reconciliation_Rebuild
      tags: [Reconciliation]
      description: Makes the live counters and Postgres again from the ledger.
      x-roles: [operator]
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/RebuildRequest'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/ReconciliationRun'}
        default: {$ref: '#/components/responses/Error'}
  /v1/reconcile:
    post:
      operationId: Reconciliation_Reconcile
      tags: [Reconciliation]
      description: 'Runs the nightly job now: syncs, recounts the ledger, and records and repairs drift.'
      x-roles: [operator]
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/ReconcileRequest'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/ReconciliationRun'}
        default: {$ref: '#/components/responses/Error'}
  /v1/reconciliations:
    get:
      operationId: Reconciliation_ListRuns
      tags: [Reconciliation]
      description: The latest runs, newest first, without their findings.
      x-roles: [analyst, operator]
      parameters:
      - name: pageSize
        in: query
        schema: {type: integer, format: int32}
        description: 30 unless given; at most 1,000.
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/ListRunsResponse'}
        default: {$ref: '#/components/responses/Error'}
  /v1/reconciliations/{id}:
    get:
      operationId: Reconciliation_GetRun
      tags: [Reconciliation]
      description: One run with its findings.
      x-roles: [analyst, operator]
      parameters:
      - name: id
        in: path
        required: true
        schema: {type: integer, format: int64}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/ReconciliationRun'}
        default: {$ref: '#/components/responses/Error'}
  /v1/rejected:
    get:
      operationId: Ingest_ListRejected
      tags: [Ingest]
      description: Input that could not be counted and has not been replayed.
      x-roles: [operator]
      parameters:
      - name: team
        in: query
        schema: {type: string}
        description: Each of these that is given must match.
      - name: code
        in: query
        schema: {type: string}
      - name: id
        in: query
        schema: {type: string}
      - name: pageSize
        in: query
        schema: {type: integer, format: int32}
        description: 100 unless given; at most 1,000.
      - name: pageToken
        in: query
        schema: {type: string}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/ListRejectedResponse'}
        default: {$ref: '#/components/responses/Error'}
  /v1/rejected/discard:
    post:
      operationId: Ingest_DiscardRejected
      tags: [Ingest]
      description: Removes rejected input for good, without counting it.
      x-roles: [operator]
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/DiscardRejectedRequest'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/DiscardRejectedResponse'}
        default: {$ref: '#/components/responses/Error'}
  /v1/rejected/replay:
    post:
      operationId: Ingest_ReplayRejected
      tags: [Ingest]
      description: Reads rejected input again under today's policy and counts what now passes.
      x-roles: [operator]
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/ReplayRejectedRequest'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/ReplayRejectedResponse'}
        default: {$ref: '#/components/responses/Error'}
  /v1/release:
    post:
      operationId: Quota_Release
      tags: [Quota]
      description: Frees the hold and bills nothing.
      x-roles: [enforcer_client, operator]
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/ReleaseRequest'}
      responses:
        '200': {$ref: '#/components/responses/Allowed'}
        '403': {$ref: '#/components/responses/Denied'}
        '429': {$ref: '#/components/responses/Denied'}
        default: {$ref: '#/components/responses/Error'}
  /v1/reports/{period}:
    get:
      operationId: Reports_GetReport
      tags: [Reports]
      description: The daily, weekly or monthly report.
      x-roles: [analyst, team_admin, operator]
      parameters:
      - name: period
        in: path
        required: true
        schema: {type: string}
        description: daily, weekly or monthly.
      - name: date
        in: query
        schema: {type: string}
        description: Any UTC date in the period; today unless given.
      - name: team
        in: query
        schema: {type: string}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Report'}
        default: {$ref: '#/components/responses/Error'}
  /v1/reserve:
    post:
      operationId: Quota_Reserve
      tags: [Quota]
      description: Holds the amounts under the id until they are settled, released or expire.
      x-roles: [enforcer_client, operator]
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/QuotaRequest'}
      responses:
        '200': {$ref: '#/components/responses/Allowed'}
        '403': {$ref: '#/components/responses/Denied'}
        '429': {$ref: '#/components/responses/Denied'}
        default: {$ref: '#/components/responses/Error'}
  /v1/settings:
    get:
      operationId: Admin_ListSettings
      tags: [Admin]
      description: The top-level keys that are set.
      x-roles: [analyst, operator]
      parameters:
      - name: prefix
        in: query
        schema: {type: string}
        description: Only names that begin with this.
      - name: after
        in: query
        schema: {type: string}
        description: The `next` of the page before.
      - name: pageSize
        in: query
        schema: {type: integer, format: int32}
        description: 100 unless given; at most 1,000.
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyItems'}
        default: {$ref: '#/components/responses/Error'}
  /v1/settings/{name}:
    get:
      operationId: Admin_GetSetting
      tags: [Admin]
      description: Reads a top-level key of the policy file, such as `default_plan` or `prices`.
      x-roles: [analyst, operator]
      parameters:
      - name: name
        in: path
        required: true
        schema: {type: string}
      - name: format
        in: query
        schema: {type: string}
        description: json (the default) or yaml.
      responses:
        '200': {$ref: '#/components/responses/Document'}
        default: {$ref: '#/components/responses/Error'}
    put:
      operationId: Admin_SetSetting
      tags: [Admin]
      description: Sets a top-level key of the policy file, such as `default_plan` or `prices`.
      x-roles: [operator]
      requestBody: {$ref: '#/components/requestBodies/Document'}
      parameters:
      - name: name
        in: path
        required: true
        schema: {type: string}
      - name: reason
        in: query
        schema: {type: string}
        description: Why, for the history.
      - name: dryRun
        in: query
        schema: {type: boolean}
        description: Checks the change and lists its differences, and stores nothing.
      - {$ref: '#/components/parameters/IfMatch'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyChange'}
        default: {$ref: '#/components/responses/Error'}
    delete:
      operationId: Admin_DeleteSetting
      tags: [Admin]
      description: Deletes a top-level key of the policy file, such as `default_plan` or `prices`.
      x-roles: [operator]
      parameters:
      - name: name
        in: path
        required: true
        schema: {type: string}
      - name: reason
        in: query
        schema: {type: string}
        description: Why, for the history.
      - name: dryRun
        in: query
        schema: {type: boolean}
        description: Checks the change and lists its differences, and stores nothing.
      - {$ref: '#/components/parameters/IfMatch'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyChange'}
        default: {$ref: '#/components/responses/Error'}
  /v1/settle:
    post:
      operationId: Quota_Settle
      tags: [Quota]
      description: Bills the actual amounts and frees the hold.
      x-roles: [enforcer_client, operator]
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/SettleRequest'}
      responses:
        '200': {$ref: '#/components/responses/Allowed'}
        '403': {$ref: '#/components/responses/Denied'}
        '429': {$ref: '#/components/responses/Denied'}
        default: {$ref: '#/components/responses/Error'}
  /v1/signals:
    get:
      operationId: Admin_ListServiceSignals
      tags: [Admin]
      description: The latest report of each service.
      x-roles: [analyst, operator]
      parameters:
      - name: prefix
        in: query
        schema: {type: string}
        description: Only names that begin with this.
      - name: after
        in: query
        schema: {type: string}
        description: The `next` of the page before.
      - name: pageSize
        in: query
        schema: {type: integer, format: int32}
        description: 100 unless given; at most 1,000.
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyItems'}
        default: {$ref: '#/components/responses/Error'}
  /v1/signals/{name}:
    put:
      operationId: Admin_ReportService
      tags: [Admin]
      description: Reports the `utilisation` and `health` of the service `name`, or with `*` of all others.
      x-roles: [operator]
      requestBody: {$ref: '#/components/requestBodies/Document'}
      parameters:
      - name: name
        in: path
        required: true
        schema: {type: string}
      - name: reason
        in: query
        schema: {type: string}
        description: Why, for the history.
      - name: dryRun
        in: query
        schema: {type: boolean}
        description: Checks the change and lists its differences, and stores nothing.
      - {$ref: '#/components/parameters/IfMatch'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyChange'}
        default: {$ref: '#/components/responses/Error'}
    delete:
      operationId: Admin_DeleteServiceSignals
      tags: [Admin]
      description: Forgets a service's report.
      x-roles: [operator]
      parameters:
      - name: name
        in: path
        required: true
        schema: {type: string}
      - name: reason
        in: query
        schema: {type: string}
        description: Why, for the history.
      - name: dryRun
        in: query
        schema: {type: boolean}
        description: Checks the change and lists its differences, and stores nothing.
      - {$ref: '#/components/parameters/IfMatch'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyChange'}
        default: {$ref: '#/components/responses/Error'}
  /v1/suspensions:
    get:
      operationId: Review_ListSuspensions
      tags: [Review]
      description: The suspensions and penalties in force.
      x-roles: [analyst, team_admin, operator]
      parameters:
      - name: team
        in: query
        schema: {type: string}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/ListSuspensionsResponse'}
        default: {$ref: '#/components/responses/Error'}
  /v1/suspensions/{id}/lift:
    post:
      operationId: Review_LiftSuspension
      tags: [Review]
      description: Ends a suspension or a penalty now, as a change of policy.
      x-roles: [operator]
      parameters:
      - name: id
        in: path
        required: true
        schema: {type: string}
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/LiftSuspensionRequest'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Suspension'}
        default: {$ref: '#/components/responses/Error'}
  /v1/sync:
    post:
      operationId: Reconciliation_Sync
      tags: [Reconciliation]
      description: Returns once Postgres holds all that was acknowledged before the call.
      x-roles: [analyst, operator]
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/SyncRequest'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/SyncResponse'}
        default: {$ref: '#/components/responses/Error'}
  /v1/teams:
    get:
      operationId: Admin_ListTeams
      tags: [Admin]
      description: The teams that the policy lists, without their users.
      x-roles: [analyst, operator]
      parameters:
      - name: prefix
        in: query
        schema: {type: string}
        description: Only names that begin with this.
      - name: after
        in: query
        schema: {type: string}
        description: The `next` of the page before.
      - name: pageSize
        in: query
        schema: {type: integer, format: int32}
        description: 100 unless given; at most 1,000.
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyItems'}
        default: {$ref: '#/components/responses/Error'}
  /v1/teams/{team}:
    get:
      operationId: Admin_GetTeam
      tags: [Admin]
      description: Reads a team with its users.
      x-roles: [analyst, team_admin, operator]
      parameters:
      - name: team
        in: path
        required: true
        schema: {type: string}
      - name: user
        in: query
        schema: {type: string}
        description: Only where the call concerns a user.
      - name: format
        in: query
        schema: {type: string}
        description: json (the default) or yaml.
      responses:
        '200': {$ref: '#/components/responses/Document'}
        default: {$ref: '#/components/responses/Error'}
    put:
      operationId: Admin_SetTeam
      tags: [Admin]
      description: Replaces a team, its users and grants included.
      x-roles: [operator]
      requestBody: {$ref: '#/components/requestBodies/Document'}
      parameters:
      - name: team
        in: path
        required: true
        schema: {type: string}
      - name: user
        in: query
        schema: {type: string}
        description: Only where the call concerns a user.
      - name: name
        in: query
        schema: {type: string}
        description: Only where the call concerns a limit or a grant.
      - name: reason
        in: query
        schema: {type: string}
        description: Why, for the history.
      - name: dryRun
        in: query
        schema: {type: boolean}
        description: Checks the change and lists its differences, and stores nothing.
      - {$ref: '#/components/parameters/IfMatch'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyChange'}
        default: {$ref: '#/components/responses/Error'}
    post:
      operationId: Admin_UpdateTeam
      tags: [Admin]
      description: 'Sets only the keys given, such as `{"plan": "pro"}`; null removes one.'
      x-roles: [operator]
      requestBody: {$ref: '#/components/requestBodies/Document'}
      parameters:
      - name: team
        in: path
        required: true
        schema: {type: string}
      - name: user
        in: query
        schema: {type: string}
        description: Only where the call concerns a user.
      - name: name
        in: query
        schema: {type: string}
        description: Only where the call concerns a limit or a grant.
      - name: reason
        in: query
        schema: {type: string}
        description: Why, for the history.
      - name: dryRun
        in: query
        schema: {type: boolean}
        description: Checks the change and lists its differences, and stores nothing.
      - {$ref: '#/components/parameters/IfMatch'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyChange'}
        default: {$ref: '#/components/responses/Error'}
    delete:
      operationId: Admin_DeleteTeam
      tags: [Admin]
      description: Unlists a team, which then has the default plan. Its usage stays.
      x-roles: [operator]
      parameters:
      - name: team
        in: path
        required: true
        schema: {type: string}
      - name: user
        in: query
        schema: {type: string}
        description: Only where the call concerns a user.
      - name: name
        in: query
        schema: {type: string}
        description: Only where the call concerns a limit or a grant.
      - name: reason
        in: query
        schema: {type: string}
        description: Why, for the history.
      - name: dryRun
        in: query
        schema: {type: boolean}
        description: Checks the change and lists its differences, and stores nothing.
      - {$ref: '#/components/parameters/IfMatch'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyChange'}
        default: {$ref: '#/components/responses/Error'}
  /v1/teams/{team}/conduct:
    get:
      operationId: Admin_GetConduct
      tags: [Admin]
      description: The `compliance` and `behaviour` of a team, or with `user` of one user.
      x-roles: [analyst, team_admin, operator]
      parameters:
      - name: team
        in: path
        required: true
        schema: {type: string}
      - name: user
        in: query
        schema: {type: string}
        description: Only where the call concerns a user.
      - name: format
        in: query
        schema: {type: string}
        description: json (the default) or yaml.
      responses:
        '200': {$ref: '#/components/responses/Document'}
        default: {$ref: '#/components/responses/Error'}
    post:
      operationId: Admin_ReportConduct
      tags: [Admin]
      description: Reports `compliance` or sets `behaviour`, for a team or with `user` for one user; null removes one.
      x-roles: [operator]
      requestBody: {$ref: '#/components/requestBodies/Document'}
      parameters:
      - name: team
        in: path
        required: true
        schema: {type: string}
      - name: user
        in: query
        schema: {type: string}
        description: Only where the call concerns a user.
      - name: name
        in: query
        schema: {type: string}
        description: Only where the call concerns a limit or a grant.
      - name: reason
        in: query
        schema: {type: string}
        description: Why, for the history.
      - name: dryRun
        in: query
        schema: {type: boolean}
        description: Checks the change and lists its differences, and stores nothing.
      - {$ref: '#/components/parameters/IfMatch'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyChange'}
        default: {$ref: '#/components/responses/Error'}
  /v1/teams/{team}/grants/{name}:
    put:
      operationId: Admin_SetGrant
      tags: [Admin]
      description: Gives an amount on top of one of the team's limits.
      x-roles: [operator]
      requestBody: {$ref: '#/components/requestBodies/Document'}
      parameters:
      - name: team
        in: path
        required: true
        schema: {type: string}
      - name: user
        in: query
        schema: {type: string}
        description: Only where the call concerns a user.
      - name: name
        in: path
        required: true
        schema: {type: string}
        description: Only where the call concerns a limit or a grant.
      - name: reason
        in: query
        schema: {type: string}
        description: Why, for the history.
      - name: dryRun
        in: query
        schema: {type: boolean}
        description: Checks the change and lists its differences, and stores nothing.
      - {$ref: '#/components/parameters/IfMatch'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyChange'}
        default: {$ref: '#/components/responses/Error'}
    delete:
      operationId: Admin_DeleteGrant
      tags: [Admin]
      description: Withdraws a grant.
      x-roles: [operator]
      parameters:
      - name: team
        in: path
        required: true
        schema: {type: string}
      - name: user
        in: query
        schema: {type: string}
        description: Only where the call concerns a user.
      - name: name
        in: path
        required: true
        schema: {type: string}
        description: Only where the call concerns a limit or a grant.
      - name: reason
        in: query
        schema: {type: string}
        description: Why, for the history.
      - name: dryRun
        in: query
        schema: {type: boolean}
        description: Checks the change and lists its differences, and stores nothing.
      - {$ref: '#/components/parameters/IfMatch'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyChange'}
        default: {$ref: '#/components/responses/Error'}
  /v1/teams/{team}/limits:
    get:
      operationId: Quota_GetLimits
      tags: [Quota]
      description: The live state of the limits of a team, or of one of its users.
      x-roles: [enforcer_client, analyst, team_admin, operator]
      parameters:
      - name: team
        in: path
        required: true
        schema: {type: string}
      - name: user
        in: query
        schema: {type: string}
        description: Adds the limits that are per user.
      - name: dimensions
        in: query
        description: Each entry is a parameter dimensions.NAME=VALUE.
        schema:
          type: object
          additionalProperties: {type: string}
      - name: priority
        in: query
        schema: {type: string}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/GetLimitsResponse'}
        default: {$ref: '#/components/responses/Error'}
  /v1/teams/{team}/limits/{name}:
    put:
      operationId: Admin_SetTeamLimit
      tags: [Admin]
      description: Overrides or adds one limit of a team. A team admin cannot go above the team's plan.
      x-roles: [team_admin, operator]
      requestBody: {$ref: '#/components/requestBodies/Document'}
      parameters:
      - name: team
        in: path
        required: true
        schema: {type: string}
      - name: user
        in: query
        schema: {type: string}
        description: Only where the call concerns a user.
      - name: name
        in: path
        required: true
        schema: {type: string}
        description: Only where the call concerns a limit or a grant.
      - name: reason
        in: query
        schema: {type: string}
        description: Why, for the history.
      - name: dryRun
        in: query
        schema: {type: boolean}
        description: Checks the change and lists its differences, and stores nothing.
      - {$ref: '#/components/parameters/IfMatch'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyChange'}
        default: {$ref: '#/components/responses/Error'}
    delete:
      operationId: Admin_DeleteTeamLimit
      tags: [Admin]
      description: Deletes what a team says of one limit.
      x-roles: [team_admin, operator]
      parameters:
      - name: team
        in: path
        required: true
        schema: {type: string}
      - name: user
        in: query
        schema: {type: string}
        description: Only where the call concerns a user.
      - name: name
        in: path
        required: true
        schema: {type: string}
        description: Only where the call concerns a limit or a grant.
      - name: reason
        in: query
        schema: {type: string}
        description: Why, for the history.
      - name: dryRun
        in: query
        schema: {type: boolean}
        description: Checks the change and lists its differences, and stores nothing.
      - {$ref: '#/components/parameters/IfMatch'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyChange'}
        default: {$ref: '#/components/responses/Error'}
  /v1/teams/{team}/overrides:
    post:
      operationId: Admin_RequestOverride
      tags: [Admin]
      description: Asks for raised limits for a while. It is pending unless the user is pre-approved.
      x-roles: [enforcer_client, team_admin, operator]
      parameters:
      - name: team
        in: path
        required: true
        schema: {type: string}
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/RequestOverrideRequest'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Adjustment'}
        default: {$ref: '#/components/responses/Error'}
  /v1/teams/{team}/users:
    get:
      operationId: Admin_ListUsers
      tags: [Admin]
      description: The users that a team lists.
      x-roles: [analyst, team_admin, operator]
      parameters:
      - name: team
        in: path
        required: true
        schema: {type: string}
      - name: prefix
        in: query
        schema: {type: string}
        description: Only names that begin with this.
      - name: after
        in: query
        schema: {type: string}
        description: The `next` of the page before.
      - name: pageSize
        in: query
        schema: {type: integer, format: int32}
        description: 100 unless given; at most 1,000.
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyItems'}
        default: {$ref: '#/components/responses/Error'}
  /v1/teams/{team}/users/{user}:
    get:
      operationId: Admin_GetUser
      tags: [Admin]
      description: Reads a user.
      x-roles: [analyst, team_admin, operator]
      parameters:
      - name: team
        in: path
        required: true
        schema: {type: string}
      - name: user
        in: path
        required: true
        schema: {type: string}
        description: Only where the call concerns a user.
      - name: format
        in: query
        schema: {type: string}
        description: json (the default) or yaml.
      responses:
        '200': {$ref: '#/components/responses/Document'}
        default: {$ref: '#/components/responses/Error'}
    put:
      operationId: Admin_SetUser
      tags: [Admin]
      description: Sets a user.
      x-roles: [team_admin, operator]
      requestBody: {$ref: '#/components/requestBodies/Document'}
      parameters:
      - name: team
        in: path
        required: true
        schema: {type: string}
      - name: user
        in: path
        required: true
        schema: {type: string}
        description: Only where the call concerns a user.
      - name: name
        in: query
        schema: {type: string}
        description: Only where the call concerns a limit or a grant.
      - name: reason
        in: query
        schema: {type: string}
        description: Why, for the history.
      - name: dryRun
        in: query
        schema: {type: boolean}
        description: Checks the change and lists its differences, and stores nothing.
      - {$ref: '#/components/parameters/IfMatch'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyChange'}
        default: {$ref: '#/components/responses/Error'}
    delete:
      operationId: Admin_DeleteUser
      tags: [Admin]
      description: Unlists a user, who then has the team's limits.
      x-roles: [team_admin, operator]
      parameters:
      - name: team
        in: path
        required: true
        schema: {type: string}
      - name: user
        in: path
        required: true
        schema: {type: string}
        description: Only where the call concerns a user.
      - name: name
        in: query
        schema: {type: string}
        description: Only where the call concerns a limit or a grant.
      - name: reason
        in: query
        schema: {type: string}
        description: Why, for the history.
      - name: dryRun
        in: query
        schema: {type: boolean}
        description: Checks the change and lists its differences, and stores nothing.
      - {$ref: '#/components/parameters/IfMatch'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyChange'}
        default: {$ref: '#/components/responses/Error'}
  /v1/teams/{team}/users/{user}/limits/{name}:
    put:
      operationId: Admin_SetUserLimit
      tags: [Admin]
      description: Overrides or adds one limit of a user.
      x-roles: [team_admin, operator]
      requestBody: {$ref: '#/components/requestBodies/Document'}
      parameters:
      - name: team
        in: path
        required: true
        schema: {type: string}
      - name: user
        in: path
        required: true
        schema: {type: string}
        description: Only where the call concerns a user.
      - name: name
        in: path
        required: true
        schema: {type: string}
        description: Only where the call concerns a limit or a grant.
      - name: reason
        in: query
        schema: {type: string}
        description: Why, for the history.
      - name: dryRun
        in: query
        schema: {type: boolean}
        description: Checks the change and lists its differences, and stores nothing.
      - {$ref: '#/components/parameters/IfMatch'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyChange'}
        default: {$ref: '#/components/responses/Error'}
    delete:
      operationId: Admin_DeleteUserLimit
      tags: [Admin]
      description: Deletes what a user says of one limit.
      x-roles: [team_admin, operator]
      parameters:
      - name: team
        in: path
        required: true
        schema: {type: string}
      - name: user
        in: path
        required: true
        schema: {type: string}
        description: Only where the call concerns a user.
      - name: name
        in: path
        required: true
        schema: {type: string}
        description: Only where the call concerns a limit or a grant.
      - name: reason
        in: query
        schema: {type: string}
        description: Why, for the history.
      - name: dryRun
        in: query
        schema: {type: boolean}
        description: Checks the change and lists its differences, and stores nothing.
      - {$ref: '#/components/parameters/IfMatch'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PolicyChange'}
        default: {$ref: '#/components/responses/Error'}
  /v1/usage:
    get:
      operationId: Reports_QueryUsage
      tags: [Reports]
      description: Usage by window and group.
      x-roles: [analyst, team_admin, operator]
      parameters:
      - name: team
        in: query
        schema: {type: string}
        description: Empty for the sum of all teams.
      - name: metric
        in: query
        schema: {type: string}
        description: Empty for all metrics, which groups by `metric`.
      - name: from
        in: query
        schema: {type: string}
        description: A UTC date or an RFC 3339 time, rounded down to the hour. Empty for all history.
      - name: to
        in: query
        schema: {type: string}
        description: The end, which is left out, rounded up to the hour. The same date as `from` means that one day.
      - name: window
        in: query
        schema: {type: string}
        description: hour, day (the default), week, month or total.
      - name: groupBy
        in: query
        schema:
          type: array
          items: {type: string}
        description: team, metric, user or the names of dimensions; repeated or with commas.
      - name: user
        in: query
        schema: {type: string}
        description: Only this user's usage.
      - name: where
        in: query
        schema:
          type: array
          items: {type: string}
        description: Only usage with these dimensions, each as NAME=VALUE.
      - name: pageSize
        in: query
        schema: {type: integer, format: int32}
        description: Rows in one answer, at most 100,000. Without it, a larger result is an error rather than cut short.
      - name: pageToken
        in: query
        schema: {type: string}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/QueryUsageResponse'}
        default: {$ref: '#/components/responses/Error'}
  /v1/usage/events:
    get:
      operationId: Reports_ListEvents
      tags: [Reports]
      description: Ledger entries recorded in the last 30 days, newest first.
      x-roles: [analyst, team_admin, operator]
      parameters:
      - name: team
        in: query
        schema: {type: string}
      - name: user
        in: query
        schema: {type: string}
      - name: id
        in: query
        schema: {type: string}
      - name: pageSize
        in: query
        schema: {type: integer, format: int32}
        description: 50 unless given; at most 1,000.
      - name: pageToken
        in: query
        schema: {type: string}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/ListEventsResponse'}
        default: {$ref: '#/components/responses/Error'}
  /v1/void:
    post:
      operationId: Ingest_Void
      tags: [Ingest]
      description: Reverses a counted event in its own period. Its id stays used.
      x-roles: [operator]
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/VoidRequest'}
      responses:
        '200':
          description: Done.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/VoidResponse'}
        default: {$ref: '#/components/responses/Error'}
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
        application/json:
          schema: {}
        application/yaml:
          schema: {}
  responses:
    Allowed:
      description: The call is allowed.
      headers:
        RateLimit:
          schema: {type: string}
        RateLimit-Policy:
          schema: {type: string}
        Retry-After:
          schema: {type: integer}
        X-Usage-Warning:
          schema: {type: string}
      content:
        application/json:
          schema: {$ref: '#/components/schemas/Decision'}
    Denied:
      description: A limit refuses the call. A 403 with the code forbidden is an error about the key.
      headers:
        RateLimit:
          schema: {type: string}
        RateLimit-Policy:
          schema: {type: string}
        Retry-After:
          schema: {type: integer}
        X-Usage-Warning:
          schema: {type: string}
      content:
        application/json:
          schema: {$ref: '#/components/schemas/Decision'}
    Document:
      description: The item as a policy file writes it.
      headers:
        ETag:
          schema: {type: string}
      content:
        application/json:
          schema: {}
        application/yaml:
          schema: {}
    Error:
      description: The call failed.
      content:
        application/json:
          schema: {$ref: '#/components/schemas/Error'}
  schemas:
    Adjustment:
      type: object
      properties:
        id: {type: string}
        kind: {type: string, description: 'override, maintenance, penalty or suspension.'}
        team: {type: string, description: Empty for all teams.}
        where:
          type: object
          additionalProperties: {type: string}
          description: The user or dimension values that a call must have.
        limit: {type: string}
        metric: {type: string}
        factor: {type: string}
        from: {type: string, format: date-time}
        until: {type: string, format: date-time, description: Absent if it lasts until an admin ends it. A pending override
            lapses then.}
        rampSeconds: {type: integer, format: int64}
        everySeconds: {type: integer, format: int64}
        reason: {type: string}
        pending: {type: boolean}
        active: {type: boolean, description: Whether it is in effect now.}
        review: {type: boolean, description: Whether its subject is flagged for an admin to look at.}
      description: A multiplier or a suspension, with a reason and an expiry.
    Anomaly:
      type: object
      properties:
        id: {type: string, description: That of its alert.}
        team: {type: string}
        subject:
          type: object
          additionalProperties: {type: string}
          description: The user or dimension value that it concerns; empty for the whole team.
        pattern: {type: string, description: 'statistical, or the name of an abuse pattern.'}
        metric: {type: string}
        time: {type: string, format: date-time, description: 'For a statistical finding, the start of its hour.'}
        score: {type: string, description: From 0 to 1.}
        expected: {type: string, description: 'The usual value, or a pattern''s threshold.'}
        observed: {type: string}
        message: {type: string}
        status: {type: string, description: open or resolved.}
        resolvedAt: {type: string, format: date-time}
        resolvedBy: {type: string}
        note: {type: string}
    Appeal:
      type: object
      properties:
        id: {type: string}
        team: {type: string}
        source: {type: string}
        decisionId: {type: string}
        user: {type: string}
        code: {type: string, description: The denial's code and sentence.}
        decisionReason: {type: string}
        message: {type: string}
        time: {type: string, format: date-time}
        createdBy: {type: string}
        status: {type: string, description: 'open, granted or refused.'}
        resolvedAt: {type: string, format: date-time}
        resolvedBy: {type: string}
        note: {type: string}
    ApproveOverrideRequest:
      type: object
      properties:
        id: {type: string}
        reason: {type: string, description: 'Why, for the history.'}
    AuditedDecision:
      type: object
      properties:
        team: {type: string}
        source: {type: string}
        id: {type: string}
        user: {type: string}
        service: {type: string, description: 'The `service` dimension, or else the source.'}
        time: {type: string, format: date-time}
        outcome: {type: string, description: 'consumed, reserved, denied, shadow_denied, settled, released, expired, expiry_billed
            or stopped.'}
        asked:
          type: object
          additionalProperties: {type: string}
        granted:
          type: object
          additionalProperties: {type: string}
        used:
          type: object
          additionalProperties: {type: string}
        code: {type: string}
        limit: {type: string}
        reason: {type: string}
        policyVersion: {type: integer, format: int64}
        address: {type: string}
        userAgent: {type: string}
        count: {type: integer, format: int64, description: 'How many like decisions it stands for: more than 1 only in a flood
            of denials.'}
        dimensions:
          type: object
          additionalProperties: {type: string}
      description: A row of decision_audit.
    CallError:
      type: object
      properties:
        status: {type: integer, format: int32, description: The gRPC status code.}
        code: {type: string}
        message: {type: string}
      description: What a single call would have failed with.
    CallResult:
      type: object
      properties:
        decision: {$ref: '#/components/schemas/Decision'}
        error: {$ref: '#/components/schemas/CallError'}
    ConsumeBatchRequest:
      type: object
      properties:
        calls:
          type: array
          items: {$ref: '#/components/schemas/QuotaRequest'}
    ConsumeBatchResponse:
      type: object
      properties:
        results:
          type: array
          items: {$ref: '#/components/schemas/CallResult'}
          description: One for each call, in order.
    CorrectRequest:
      type: object
      properties:
        events:
          type: array
          items: {$ref: '#/components/schemas/UsageEvent'}
          description: At most 1,000.
    CorrectResponse:
      type: object
      properties:
        counted: {type: integer, format: int32}
        duplicate: {type: integer, format: int32, description: Their ids had been used before.}
    CreateAppealRequest:
      type: object
      properties:
        team: {type: string}
        source: {type: string, description: Needed only where several sources have used the id.}
        decisionId: {type: string, description: The `id` of the call.}
        message: {type: string, description: Why the decision was wrong.}
    CreateKeyRequest:
      type: object
      properties:
        name: {type: string, description: What the audit trail and the history call it.}
        roles:
          type: array
          items: {type: string}
          description: producer, enforcer_client, analyst, team_admin or operator.
        team: {type: string, description: The only team that it may touch; empty for all. A team admin needs one.}
        user: {type: string, description: The only user of that team that it may act as; empty for all.}
        priority: {type: string, description: 'The highest priority that its calls may claim: low, normal (the default), high
            or critical.'}
        reason: {type: string, description: 'Why, for the history.'}
    Decision:
      type: object
      properties:
        allowed: {type: boolean}
        code: {type: string, description: 'Empty when allowed. Otherwise rate_limited, agent_parallel_limit, quota_exceeded,
            tokens_limit, cost_exceeded, anomaly_detected, or a code that the limit names.'}
        limit: {type: string, description: 'Of the limits that refuse, the one that frees last.'}
        retryAfterSeconds: {type: integer, format: int64, description: How long until the call would fit; 0 where waiting
            does not help.}
        message: {type: string}
        duplicate: {type: boolean, description: 'The id was seen before, and nothing was charged again.'}
        cost: {type: string}
        warnings:
          type: array
          items: {type: string}
        limits:
          type: array
          items: {$ref: '#/components/schemas/LimitStatus'}
          description: The limits that the call touches, as they stand after it.
        throttleMillis: {type: integer, format: int64, description: 'How long the caller should wait before going ahead, when
            over a soft limit.'}
        maximum: {type: string, description: 'After a denial by a per-call ceiling: the most that it allows, and what to ask
            for instead.'}
        suggestion: {type: string}
        upgradeUrl: {type: string}
        appeal: {type: string}
        reauthenticate: {type: boolean, description: The end user should authenticate afresh.}
        expiresAt: {type: string, format: date-time, description: When the reservation ends unless it is extended.}
    DiscardRejectedRequest:
      type: object
      properties:
        team: {type: string, description: 'At least one of these must be given, and each that is must match.'}
        code: {type: string}
        id: {type: string}
        pageToken: {type: string}
    DiscardRejectedResponse:
      type: object
      properties:
        discarded: {type: integer, format: int32}
        nextPageToken: {type: string, description: 'A call discards one page: send this back until it is empty.'}
    DriftFinding:
      type: object
      properties:
        place: {type: string, description: 'The table, or `counters` for the live counters.'}
        kind: {type: string, description: 'differs, missing or extra.'}
        team: {type: string}
        metric: {type: string}
        day: {type: string}
        detail: {type: string, description: 'The rest of the row''s key, such as its hour.'}
        expected: {type: string}
        found: {type: string}
        drift: {type: string, description: found minus expected.}
        repaired: {type: boolean}
      description: A figure that differed from the ledger.
    Error:
      type: object
      required: [code, message]
      properties:
        code: {type: string}
        message: {type: string}
    EstimateRequest:
      type: object
      properties:
        quantities:
          type: object
          additionalProperties: {type: string}
        llm: {$ref: '#/components/schemas/Llm'}
        text: {type: string}
        exact: {type: boolean}
        dimensions:
          type: object
          additionalProperties: {type: string}
        time: {type: string, format: date-time, description: The time whose prices apply; now if not given.}
    EstimateResponse:
      type: object
      properties:
        quantities:
          type: object
          additionalProperties: {type: string}
        cost: {type: string}
        unpriced: {type: boolean, description: 'The model has no price, so the cost leaves its tokens out.'}
    Explanation:
      type: object
      properties:
        base: {type: string}
        factors:
          type: array
          items: {$ref: '#/components/schemas/Factor'}
        grants: {type: string}
        cap: {type: string}
      description: 'Why a maximum is what it is: base times the factors, plus grants, held under the cap.'
    ExtendRequest:
      type: object
      properties:
        id: {type: string}
        source: {type: string}
        team: {type: string}
        quantities:
          type: object
          additionalProperties: {type: string}
          description: All that has been used so far, not only since the last report.
        llm: {$ref: '#/components/schemas/Llm'}
        ttlSeconds: {type: integer, format: int64, description: From now; the reservation's own time to live if not given.}
    Factor:
      type: object
      properties:
        name: {type: string, description: 'stake, dynamic, override, maintenance or penalty; within dynamic: load, priority,
            behaviour, health.'}
        value: {type: string}
        reason: {type: string}
        until: {type: string, format: date-time}
        parts:
          type: array
          items: {$ref: '#/components/schemas/Factor'}
          description: The factors whose product, held within bounds, this one is.
    GetLimitsResponse:
      type: object
      properties:
        limits:
          type: array
          items: {$ref: '#/components/schemas/LimitStatus'}
        plan: {type: string}
        efficiency: {type: string, description: 'Useful output over tokens in the last 30 days, where settlements reported
            it.'}
        successRate: {type: string, description: The share of settlements in the last 30 days that succeeded.}
        suspension: {type: string, description: 'Why calls are refused outright, if they are.'}
    ImportPricesRequest:
      type: object
      properties:
        file: {description: The price file as it is published.}
        reason: {type: string, description: For the policy's history.}
        dryRun: {type: boolean, description: Reads the file and stores nothing.}
    ImportPricesResponse:
      type: object
      properties:
        list: {type: string, description: genai-prices or litellm.}
        models: {type: integer, format: int32, description: How many models have a price in it.}
        skipped: {type: integer, format: int32, description: How many have no price by the token.}
        rejected: {type: integer, format: int32, description: 'How many could not be read, and the cause for the first hundred.'}
        causes:
          type: array
          items: {type: string}
    Key:
      type: object
      properties:
        id: {type: string}
        name: {type: string}
        roles:
          type: array
          items: {type: string}
        team: {type: string}
        user: {type: string}
        priority: {type: string}
        createdAt: {type: string, format: date-time}
        secret: {type: string, description: Only from CreateKey.}
    LiftSuspensionRequest:
      type: object
      properties:
        id: {type: string}
        reason: {type: string}
    LimitStatus:
      type: object
      properties:
        name: {type: string}
        metric: {type: string}
        max: {type: string, description: 'The effective maximum, or "unlimited".'}
        used: {type: string}
        reserved: {type: string}
        remaining: {type: string, description: Never negative; "unlimited" when max is.}
        resetsAt: {type: string, format: date-time, description: 'When the period ends or, in a sliding window, when the oldest
            usage leaves it.'}
        windowSeconds: {type: integer, format: int64, description: The window's length; 0 for a single call or no window.}
        mode: {type: string, description: soft or shadow; absent for a hard limit.}
        window: {type: string, description: 'The rest is filled in by GetLimits, and by calls that ask to explain.'}
        per: {type: string}
        explanation: {$ref: '#/components/schemas/Explanation'}
        exhaustedAt: {type: string, format: date-time, description: 'When the period''s trend will use the limit up, if that
            is before it resets.'}
    ListAdjustmentsResponse:
      type: object
      properties:
        adjustments:
          type: array
          items: {$ref: '#/components/schemas/Adjustment'}
        next: {type: string, description: Empty on the last page.}
    ListAlertsResponse:
      type: object
      properties:
        alerts:
          type: array
          items: {$ref: '#/components/schemas/RaisedAlert'}
        nextPageToken: {type: string}
        total: {type: integer, format: int64}
    ListAnomaliesResponse:
      type: object
      properties:
        anomalies:
          type: array
          items: {$ref: '#/components/schemas/Anomaly'}
        nextPageToken: {type: string, description: Empty on the last page.}
        total: {type: integer, format: int64, description: On all pages together.}
    ListAppealsResponse:
      type: object
      properties:
        appeals:
          type: array
          items: {$ref: '#/components/schemas/Appeal'}
        nextPageToken: {type: string}
        total: {type: integer, format: int64}
    ListDecisionsResponse:
      type: object
      properties:
        decisions:
          type: array
          items: {$ref: '#/components/schemas/AuditedDecision'}
        nextPageToken: {type: string}
    ListEventsResponse:
      type: object
      properties:
        events:
          type: array
          items: {$ref: '#/components/schemas/RecordedEvent'}
        nextPageToken: {type: string}
    ListKeysResponse:
      type: object
      properties:
        keys:
          type: array
          items: {$ref: '#/components/schemas/Key'}
        next: {type: string, description: Empty on the last page.}
    ListPricesResponse:
      type: object
      properties:
        currency: {type: string}
        prices:
          type: array
          items: {$ref: '#/components/schemas/ListedPrice'}
    ListRejectedResponse:
      type: object
      properties:
        rejected:
          type: array
          items: {$ref: '#/components/schemas/RejectedInput'}
        nextPageToken: {type: string, description: 'Empty at the end. A page may be short, or empty, before that.'}
    ListRunsResponse:
      type: object
      properties:
        runs:
          type: array
          items: {$ref: '#/components/schemas/ReconciliationRun'}
    ListSuspensionsResponse:
      type: object
      properties:
        suspensions:
          type: array
          items: {$ref: '#/components/schemas/Suspension'}
          description: The newest 1,000.
        total: {type: integer, format: int64}
    ListVersionsResponse:
      type: object
      properties:
        versions:
          type: array
          items: {$ref: '#/components/schemas/PolicyVersion'}
    ListedPrice:
      type: object
      properties:
        list: {type: string}
        price: {description: As an entry of the policy's `prices`.}
    Llm:
      type: object
      properties:
        provider: {type: string, description: 'openai, anthropic or google.'}
        response: {}
      description: A provider's response as it came.
    Overview:
      type: object
      properties:
        day: {type: string, description: The UTC date.}
        currency: {type: string}
        usage:
          type: object
          additionalProperties: {type: string}
          description: Today's total of each metric; spend is `cost`.
        monthUsage:
          type: object
          additionalProperties: {type: string}
          description: This month's total of each metric.
        activeTeams: {type: integer, format: int32}
        topTeams:
          type: array
          items: {$ref: '#/components/schemas/Overview.TeamUsage'}
          description: The ten that spent most today, then those with most tokens, then most requests.
        allowed: {type: integer, format: int64}
        denied: {type: integer, format: int64}
        denials:
          type: array
          items: {$ref: '#/components/schemas/Overview.Denials'}
        unpriced:
          type: array
          items: {$ref: '#/components/schemas/Overview.Unpriced'}
          description: Models that were used today and have no price.
        lag: {$ref: '#/components/schemas/PipelineLag', description: Absent for a key that is bound to a team.}
        lastRun: {$ref: '#/components/schemas/ReconciliationRun', description: 'Absent before the first run, and for a key
            that is bound to a team.'}
    Overview.Denials:
      type: object
      properties:
        code: {type: string}
        count: {type: integer, format: int64}
    Overview.TeamUsage:
      type: object
      properties:
        team: {type: string}
        usage:
          type: object
          additionalProperties: {type: string}
          description: cost, llm_tokens and requests.
    Overview.Unpriced:
      type: object
      properties:
        model: {type: string}
        tokens: {type: string}
    PipelineLag:
      type: object
      properties:
        fold: {type: integer, format: int64, description: On their way to the ledger.}
        postgres: {type: integer, format: int64, description: On their way from the ledger to Postgres.}
      description: Kafka offsets that are written and not yet read. One may hold a batch of events.
    PolicyChange:
      type: object
      properties:
        version: {type: integer, format: int64, description: The version in force after the call.}
        changed: {type: integer, format: int32, description: 'How many items (teams, users, plans, settings and so on) differ.'}
        differences:
          type: array
          items: {$ref: '#/components/schemas/PolicyDifference'}
          description: The first 1,000.
    PolicyDifference:
      type: object
      properties:
        path: {type: string, description: Such as teams.acme.limits.rpm.max.}
        before: {type: string, description: 'JSON text, shortened and without secrets; empty if there was nothing.'}
        after: {type: string, description: Empty if it is deleted.}
    PolicyDocument:
      type: object
      properties:
        value: {type: string}
        format: {type: string}
        etag: {type: string, description: Changes whenever the value does.}
        version: {type: integer, format: int64, description: The version of the policy in force.}
      description: The policy or a part of it. Over HTTP the body is `value`, with the headers ETag and Policy-Version.
    PolicyItem:
      type: object
      properties:
        name: {type: string}
        value: {}
    PolicyItems:
      type: object
      properties:
        items:
          type: array
          items: {$ref: '#/components/schemas/PolicyItem'}
          description: In the order of their names.
        next: {type: string, description: Empty on the last page.}
    PolicyVersion:
      type: object
      properties:
        version: {type: integer, format: int64}
        time: {type: string, format: date-time}
        actor: {type: string, description: The name of the key that made it.}
        reason: {type: string}
        summary: {type: string}
        differences:
          type: array
          items: {$ref: '#/components/schemas/PolicyDifference'}
          description: The first 1,000; only from GetVersion.
    QueryUsageResponse:
      type: object
      properties:
        rows:
          type: array
          items: {$ref: '#/components/schemas/UsageRow'}
          description: By start, then by group. A window without usage has no row, unless the metric is a level.
        nextPageToken: {type: string, description: Empty on the last page.}
    QuotaRequest:
      type: object
      properties:
        id: {type: string}
        source: {type: string}
        team: {type: string}
        user: {type: string}
        quantities:
          type: object
          additionalProperties: {type: string}
        dimensions:
          type: object
          additionalProperties: {type: string}
        metadata:
          type: object
          additionalProperties: {type: string}
        llm: {$ref: '#/components/schemas/Llm'}
        text: {type: string, description: 'A prompt, whose input tokens Tallygate estimates.'}
        exact: {type: boolean, description: Counts `text` with the model's real tokenizer where it has one.}
        priority: {type: string, description: 'low, normal (the default), high or critical.'}
        ttlSeconds: {type: integer, format: int64, description: 'Reserve only: how long to hold the amounts; 300 unless policy
            says otherwise.'}
        expectedRate:
          type: object
          additionalProperties: {type: string}
          description: 'Reserve only: expected usage a second by metric, for the breaker.'
        explain: {type: boolean, description: Lists the factors behind each limit's maximum.}
        address: {type: string, description: 'The end user''s address and user agent, for the audit trail.'}
        userAgent: {type: string}
    RaisedAlert:
      type: object
      properties:
        id: {type: string}
        kind: {type: string}
        time: {type: string, format: date-time}
        team: {type: string}
        subject:
          type: object
          additionalProperties: {type: string}
        limit: {type: string, description: 'The limit or the abuse pattern that it concerns, or empty.'}
        metric: {type: string}
        message: {type: string}
        figures:
          type: object
          additionalProperties: {type: string}
          description: The numbers behind the message.
        deliveries:
          type: array
          items: {$ref: '#/components/schemas/RaisedAlert.Delivery'}
          description: Shown to operators only.
    RaisedAlert.Delivery:
      type: object
      properties:
        destination: {type: string}
        status: {type: string, description: 'pending, delivered or failed.'}
        attempts: {type: integer, format: int32}
        error: {type: string, description: 'Why the latest attempt failed, or empty.'}
    ReadLedgerResponse:
      type: object
      properties:
        entries:
          type: array
          items: {$ref: '#/components/schemas/RecordedEvent'}
        nextPageToken: {type: string, description: 'Empty at the end. A page may be short, or empty, before that.'}
    RebuildRequest:
      type: object
      properties: {}
    ReconcileRequest:
      type: object
      properties:
        full: {type: boolean, description: Recounts and checks all history rather than the new and changed days.}
    ReconciliationRun:
      type: object
      properties:
        id: {type: integer, format: int64}
        kind: {type: string, description: 'nightly, manual, full or rebuild.'}
        status: {type: string, description: 'running, clean, repaired, unrepaired, failed or interrupted.'}
        startedAt: {type: string, format: date-time}
        finishedAt: {type: string, format: date-time}
        entriesRecounted: {type: integer, format: int64, description: Ledger entries that it read and added up.}
        daysChecked: {type: integer, format: int64, description: Pairs of a team and a day that it compared.}
        driftedRows: {type: integer, format: int64, description: Rows that differed from the ledger.}
        findings:
          type: array
          items: {$ref: '#/components/schemas/DriftFinding'}
          description: The first 1,000; reconciliation_findings has more.
        error: {type: string, description: Why it failed.}
    RecordRequest:
      type: object
      properties:
        events:
          type: array
          items: {$ref: '#/components/schemas/UsageEvent'}
        wait: {type: boolean, description: 'Answers once the events are counted, with what became of each, rather than once
            stored.'}
        imported: {type: boolean, description: 'Marks the events as history, which triggers no abuse response. Operators only.'}
    RecordResponse:
      type: object
      properties:
        accepted: {type: integer, format: int32, description: How many events passed the checks and were stored.}
        rejected:
          type: array
          items: {$ref: '#/components/schemas/Rejection'}
        tally: {$ref: '#/components/schemas/Tally', description: Present if the request asked to wait.}
    RecordedEvent:
      type: object
      properties:
        team: {type: string}
        source: {type: string}
        id: {type: string}
        user: {type: string}
        time: {type: string, format: date-time}
        recordedAt: {type: string, format: date-time}
        origin: {type: string, description: 'event, import, consume, settlement, expiry, correction or reversal.'}
        quantities:
          type: object
          additionalProperties: {type: string}
        dimensions:
          type: object
          additionalProperties: {type: string}
        metadata:
          type: object
          additionalProperties: {type: string}
        unpriced: {type: boolean, description: It used a model that has no price.}
      description: One entry of the ledger.
    RejectedInput:
      type: object
      properties:
        id: {type: string}
        place: {type: string, description: 'Where it came from, such as a topic, partition and offset.'}
        team: {type: string, description: Empty if it named none that could be read.}
        arrivedAt: {type: string, format: date-time}
        code: {type: string}
        message: {type: string}
        payload: {type: string, contentEncoding: base64, description: Its bytes as they came.}
        headers:
          type: object
          additionalProperties: {type: string}
    Rejection:
      type: object
      properties:
        index: {type: integer, format: int32, description: 'The event''s position in the request, from 0.'}
        code: {type: string}
        message: {type: string}
    ReleaseRequest:
      type: object
      properties:
        id: {type: string}
        source: {type: string}
        team: {type: string}
    RemovePricesResponse:
      type: object
      properties: {}
    ReplayRejectedRequest:
      type: object
      properties:
        team: {type: string, description: Each of these that is given must match.}
        code: {type: string}
        id: {type: string}
        pageToken: {type: string}
    ReplayRejectedResponse:
      type: object
      properties:
        counted: {type: integer, format: int32}
        duplicate: {type: integer, format: int32}
        rejected:
          type: array
          items: {$ref: '#/components/schemas/RejectedInput'}
          description: What is still refused, with today's reason and without its payload.
        nextPageToken: {type: string, description: 'A call replays one page: send this back until it is empty.'}
    Report:
      type: object
      properties:
        period: {type: string}
        firstDay: {type: string}
        lastDay: {type: string}
        currency: {type: string}
        sections:
          type: array
          items: {$ref: '#/components/schemas/Report.Section'}
    Report.Column:
      type: object
      properties:
        name: {type: string}
        numeric: {type: boolean, description: Its cells are decimal numbers or empty.}
    Report.Row:
      type: object
      properties:
        cells:
          type: array
          items: {type: string}
    Report.Section:
      type: object
      properties:
        title: {type: string}
        columns:
          type: array
          items: {$ref: '#/components/schemas/Report.Column'}
        rows:
          type: array
          items: {$ref: '#/components/schemas/Report.Row'}
    RequestOverrideRequest:
      type: object
      properties:
        team: {type: string}
        user: {type: string, description: Empty for the whole team.}
        limit: {type: string, description: The one limit to raise; empty for all.}
        justification: {type: string}
    ResolveAnomalyRequest:
      type: object
      properties:
        id: {type: string}
        note: {type: string}
    ResolveAppealRequest:
      type: object
      properties:
        id: {type: string}
        outcome: {type: string, description: granted or refused.}
        note: {type: string}
    RollbackRequest:
      type: object
      properties:
        version: {type: integer, format: int64, description: 0 is the empty policy.}
        reason: {type: string, description: 'Why, for the history.'}
        dryRun: {type: boolean, description: 'Checks the change and lists its differences, and stores nothing.'}
    SettleRequest:
      type: object
      properties:
        id: {type: string}
        source: {type: string}
        team: {type: string}
        quantities:
          type: object
          additionalProperties: {type: string}
        llm: {$ref: '#/components/schemas/Llm'}
        dimensions:
          type: object
          additionalProperties: {type: string}
          description: Added to the reservation's own.
        metadata:
          type: object
          additionalProperties: {type: string}
        success: {type: boolean, description: Whether the work succeeded; true if not given.}
        usefulOutput: {type: string, description: 'How many of the tokens were of use, for the efficiency score.'}
    SimulateRequest:
      type: object
      properties:
        document: {type: string, description: 'The whole draft, as YAML or JSON.'}
        days: {type: integer, format: int32, description: 'How far back to start: 30 unless given; at most 3,660.'}
        team: {type: string, description: Empty for all teams.}
        callsOnly: {type: boolean, description: Only usage that asked first can be refused. Otherwise reported and imported
            events ask too.}
    Simulation:
      type: object
      properties:
        from: {type: string, format: date-time}
        to: {type: string, format: date-time}
        calls: {type: integer, format: int64}
        refused: {type: integer, format: int64}
        teamsSeen: {type: integer, format: int32}
        teamsRefused: {type: integer, format: int32}
        teams:
          type: array
          items: {$ref: '#/components/schemas/Simulation.TeamOutcome'}
          description: The 1,000 teams with the most refused calls, in that order.
        note: {type: string, description: What a replay cannot know.}
    Simulation.LimitOutcome:
      type: object
      properties:
        limit: {type: string, description: Empty if the cause is not a limit.}
        code: {type: string}
        refused: {type: integer, format: int64}
        first: {type: string, format: date-time}
        last: {type: string, format: date-time}
        message: {type: string, description: What the first refused call would have been told.}
    Simulation.TeamOutcome:
      type: object
      properties:
        team: {type: string}
        calls: {type: integer, format: int64}
        refused: {type: integer, format: int64}
        limits:
          type: array
          items: {$ref: '#/components/schemas/Simulation.LimitOutcome'}
          description: The one that refused most comes first.
    Suspension:
      type: object
      properties:
        id: {type: string}
        kind: {type: string, description: 'suspension, which denies calls, or penalty, which lowers limits by `factor`.'}
        team: {type: string}
        subject:
          type: object
          additionalProperties: {type: string}
          description: The user or dimension value that it hits; empty for the whole team.
        metric: {type: string, description: The one metric that it concerns; empty for all.}
        factor: {type: string}
        from: {type: string, format: date-time}
        until: {type: string, format: date-time, description: Absent if it lasts until it is lifted.}
        reason: {type: string}
        review: {type: boolean, description: Its subject is flagged for an admin to look at.}
    SyncRequest:
      type: object
      properties: {}
    SyncResponse:
      type: object
      properties: {}
    Tally:
      type: object
      properties:
        counted: {type: integer, format: int32}
        duplicate: {type: integer, format: int32}
        conflicting: {type: integer, format: int32}
        outcomes:
          type: array
          items:
            type: string
            enum: [outcome_unspecified, counted, duplicate, conflicting, rejected]
          description: One for each event of the request, in order.
      description: What became of the accepted events.
    UsageEvent:
      type: object
      properties:
        id: {type: string}
        source: {type: string}
        team: {type: string}
        user: {type: string}
        time: {type: string, format: date-time, description: The time of arrival if not given.}
        quantities:
          type: object
          additionalProperties: {type: string}
        dimensions:
          type: object
          additionalProperties: {type: string}
        metadata:
          type: object
          additionalProperties: {type: string}
        llm: {$ref: '#/components/schemas/Llm'}
    UsageRow:
      type: object
      properties:
        start: {type: string, format: date-time}
        value: {type: string, description: 'The sum over the window. For a level, the level at its end; for a meter, its own
            aggregate.'}
        group:
          type: object
          additionalProperties: {type: string}
          description: A value for each name in `group_by`; empty where the usage has none.
        unitHours: {type: string, description: 'For a level: the level multiplied by the hours for which it was held, such
            as byte-hours.'}
    VoidRequest:
      type: object
      properties:
        team: {type: string}
        source: {type: string}
        id: {type: string}
        reason: {type: string}
    VoidResponse:
      type: object
      properties:
        duplicate: {type: boolean, description: 'The event had been voided before, and nothing was taken back again.'}
tags:
- {name: Admin, description: 'Reads and changes the policy and the keys. A change is checked against the whole policy and
    is stored entirely or not at all. The node that answered applies it from then on, and the others within a second.'}
- {name: Ingest, description: 'Takes usage that has already happened, and corrects it. Amounts are decimal strings. After
    UNAVAILABLE, send the same call again: an event counts once however often it is sent.'}
- {name: Ledger, description: 'The ledger itself, for comparing it with someone else''s record.'}
- {name: Prices, description: Price lists beside the policy's own `prices`.}
- {name: Quota, description: 'Decides whether calls may go ahead. Amounts are decimal strings. A denial is an ordinary response;
    after UNAVAILABLE, send the same call again under the same id.'}
- {name: Reports, description: 'History, from Postgres. It trails the ledger by about a second. A key that is bound to a team
    sees that team alone; other keys see all teams unless they name one.'}
- {name: Reconciliation, description: Keeps Postgres and the live counters equal to the ledger.}
- {name: Review, description: 'What was found, what was done about it, and what people say to that. Lists are newest first.
    A key that is bound to a team sees that team alone; other keys see all teams unless they name one.'}
- {name: WhatIf, description: Tries a policy on the past.}
