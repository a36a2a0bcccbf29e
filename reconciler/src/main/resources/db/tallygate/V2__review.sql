create table alerts (
  id text collate "C" primary key,
  kind text not null,
  time timestamptz not null,
  team_id text collate "C" not null,
  subject jsonb not null,
  limit_name text not null,
  metric text collate "C" not null,
  message text not null,
  figures jsonb not null
);
create index on alerts (time, id);
create index on alerts (team_id, time, id);
comment on table alerts is 'Each alert of the last 400 days, once.';
comment on column alerts.id is 'The same wherever and however often the alert is delivered.';
comment on column alerts.kind is 'threshold, forecast, breaker, anomaly, abuse, security or drift.';
comment on column alerts.time is 'When it happened.';
comment on column alerts.team_id is 'The team, or empty.';
comment on column alerts.subject is 'The user or dimension value that it concerns; {} for the whole team.';
comment on column alerts.limit_name is 'The limit or the abuse pattern that it concerns, or empty.';
comment on column alerts.metric is 'The metric that it concerns, or empty.';
comment on column alerts.message is 'A sentence for people.';
comment on column alerts.figures is 'The numbers behind the message, by name, as decimal strings.';

create table alert_deliveries (
  alert_id text collate "C" not null references alerts on delete cascade,
  destination text not null,
  status text not null default 'pending',
  attempts integer not null default 0,
  queued_at timestamptz not null,
  due_at timestamptz not null,
  error text not null default '',
  primary key (alert_id, destination)
);
create index on alert_deliveries (destination, due_at) where status = 'pending';
comment on table alert_deliveries is 'Internal: the queue of webhooks and mails, and how each ended.';

create table anomalies (
  id text collate "C" primary key references alerts on delete cascade,
  team_id text collate "C" not null,
  subject jsonb not null,
  pattern text not null,
  metric text collate "C" not null,
  time timestamptz not null,
  score numeric not null,
  expected numeric not null,
  observed numeric not null,
  message text not null,
  status text not null default 'open',
  resolved_at timestamptz,
  resolved_by text not null default '',
  note text not null default ''
);
create index on anomalies (time, id);
create index on anomalies (team_id, time, id);
comment on table anomalies is 'Statistical anomalies and abuse findings of the last 400 days, one for each episode.';
comment on column anomalies.id is 'That of its alert.';
comment on column anomalies.team_id is 'The team.';
comment on column anomalies.subject is 'The user or dimension value that it concerns; {} for the whole team.';
comment on column anomalies.pattern is 'statistical, or the name of an abuse pattern.';
comment on column anomalies.metric is 'The metric that it concerns, or empty.';
comment on column anomalies.time is 'When it happened; for a statistical finding, the start of its hour.';
comment on column anomalies.score is 'From 0 to 1.';
comment on column anomalies.expected is 'The usual value, or a pattern''s threshold. Rounded.';
comment on column anomalies.observed is 'The value when it was found. Rounded.';
comment on column anomalies.message is 'A sentence with the numbers behind it.';
comment on column anomalies.status is 'open or resolved.';
comment on column anomalies.resolved_at is 'When an admin resolved it.';
comment on column anomalies.resolved_by is 'The name of that admin''s key, or empty.';
comment on column anomalies.note is 'What that admin noted, or empty.';

create table anomaly_scans (
  team_id text collate "C" primary key,
  first_day date not null,
  total numeric not null,
  scanned_until timestamptz not null
);
comment on table anomaly_scans is 'Internal: how far each team''s hours have been judged, and what its usage then was.';

create table appeals (
  id text collate "C" primary key,
  team_id text collate "C" not null,
  source text not null,
  decision_id text not null,
  user_id text collate "C" not null,
  dimensions jsonb not null,
  code text not null,
  decision_reason text not null,
  message text not null,
  time timestamptz not null,
  created_by text not null,
  status text not null default 'open',
  resolved_at timestamptz,
  resolved_by text not null default '',
  note text not null default ''
);
create index on appeals (time, id);
create index on appeals (team_id, time, id);
comment on table appeals is 'Appeals against denied or stopped calls, for 400 days.';
comment on column appeals.id is 'The appeal.';
comment on column appeals.team_id is 'The team.';
comment on column appeals.source is 'The source of the call, or empty.';
comment on column appeals.decision_id is 'The id of the call.';
comment on column appeals.user_id is 'The user of the call, or empty.';
comment on column appeals.dimensions is 'The dimensions of the call, by name.';
comment on column appeals.code is 'The denial code, or empty.';
comment on column appeals.decision_reason is 'The sentence that the caller got.';
comment on column appeals.message is 'Why the decision was wrong, as the appellant put it.';
comment on column appeals.time is 'When the appeal was made.';
comment on column appeals.created_by is 'The name of the key that made it.';
comment on column appeals.status is 'open, granted or refused.';
comment on column appeals.resolved_at is 'When an admin resolved it.';
comment on column appeals.resolved_by is 'The name of that admin''s key, or empty.';
comment on column appeals.note is 'What that admin answered, or empty.';
