-- The analyst may read every table and view whose comment does not begin with "Internal".
-- The check on each value keeps out NaN and infinity, which no addition could repair.

-- Users' text can be longer than an index entry may be.
create or replace function index_key(text) returns text language sql immutable parallel safe as $$
  select case when octet_length($1) < 64 then $1
    else encode(sha256(decode(replace($1, '\', '\\'), 'escape')), 'hex') end
$$;

-- Attaching, unlike CREATE TABLE ... PARTITION OF, does not wait for analysts' queries.
create or replace function ensure_partition(parent text, unit text, on_day date) returns void
language plpgsql as $$
declare
  first_day timestamp := date_trunc(unit, on_day::timestamp);
  child text := parent || '_' || to_char(first_day, case unit when 'year' then 'YYYY' else 'YYYYMMDD' end);
begin
  if to_regclass(child) is null then
    execute format('create table %I (like %I including constraints)', child, parent);
    execute format('alter table %I attach partition %I for values from (%L) to (%L)', parent, child,
      first_day at time zone 'UTC', (first_day + ('1 ' || unit)::interval) at time zone 'UTC');
  end if;
end
$$;

-- Aggregates

create table usage_daily (
  team_id text collate "C" not null,
  metric text collate "C" not null,
  value numeric not null check (abs(value) < 1e60),
  day date not null,
  primary key (team_id, metric, day)
);
create index on usage_daily (day, team_id);
comment on table usage_daily is 'Usage by team, metric and UTC day. A total of zero has no row.';
comment on column usage_daily.team_id is 'The team.';
comment on column usage_daily.metric is 'The metric, derived ones and cost included.';
comment on column usage_daily.value is 'The exact total. For a level it is the net change: see usage_levels_daily.';
comment on column usage_daily.day is 'The UTC day on which the usage happened. A late event lands in its own day.';

create table usage_hourly (
  team_id text collate "C" not null,
  metric text collate "C" not null,
  value numeric not null check (abs(value) < 1e60),
  hour timestamptz not null,
  primary key (team_id, hour, metric)
) partition by range (hour);
create index on usage_hourly using brin (hour);
comment on table usage_hourly is 'Usage by team, metric and hour.';
comment on column usage_hourly.team_id is 'The team.';
comment on column usage_hourly.metric is 'The metric, derived ones and cost included.';
comment on column usage_hourly.value is 'The exact total. For a level it is the net change: see usage_levels_daily.';
comment on column usage_hourly.hour is 'The start of the hour.';

create table usage_monthly (
  team_id text collate "C" not null,
  metric text collate "C" not null,
  value numeric not null check (abs(value) < 1e60),
  month date not null,
  primary key (month, team_id, metric)
);
create index on usage_monthly (team_id);
comment on table usage_monthly is 'Usage by team, metric and UTC month.';
comment on column usage_monthly.team_id is 'The team.';
comment on column usage_monthly.metric is 'The metric, derived ones and cost included.';
comment on column usage_monthly.value is 'The exact total. For a level it is the net change: see usage_levels_daily.';
comment on column usage_monthly.month is 'The first day of the month.';

create table usage_detail (
  team_id text collate "C" not null,
  metric text collate "C" not null,
  value numeric not null check (abs(value) < 1e60),
  hour timestamptz not null,
  user_id text collate "C" not null,
  source text not null,
  dimensions jsonb not null,
  unpriced boolean not null
) partition by range (hour);
create unique index on usage_detail
  (team_id, hour, metric, user_id, index_key(dimensions::text || source), unpriced);
create index on usage_detail using brin (hour);
comment on table usage_detail is 'Usage by hour for each combination of user, source and dimensions that occurred.';
comment on column usage_detail.team_id is 'The team.';
comment on column usage_detail.metric is 'The metric, derived ones and cost included.';
comment on column usage_detail.value is 'The exact total. For a level it is the net change: see usage_levels_daily.';
comment on column usage_detail.hour is 'The start of the hour.';
comment on column usage_detail.user_id is 'The user, or empty.';
comment on column usage_detail.source is 'The producer''s name for itself, or empty.';
comment on column usage_detail.dimensions is 'The dimensions, by name.';
comment on column usage_detail.unpriced is 'Whether it used a model that had no price.';

create view usage_daily_by_user as
select team_id, metric, trim_scale(sum(value)) as value, (hour at time zone 'UTC')::date as day, user_id
from usage_detail where user_id <> ''
group by team_id, metric, day, user_id having sum(value) <> 0;
comment on view usage_daily_by_user is 'Daily usage of each user. Usage without a user is left out.';
comment on column usage_daily_by_user.team_id is 'The team.';
comment on column usage_daily_by_user.metric is 'The metric.';
comment on column usage_daily_by_user.value is 'The exact total.';
comment on column usage_daily_by_user.day is 'The UTC day on which the usage happened.';
comment on column usage_daily_by_user.user_id is 'The user.';

create view usage_daily_by_dimension as
select team_id, metric, trim_scale(sum(u.value)) as value, (hour at time zone 'UTC')::date as day,
  d.key as dimension, d.value as dimension_value
from usage_detail u, jsonb_each_text(dimensions) d
group by team_id, metric, day, d.key, d.value having sum(u.value) <> 0;
comment on view usage_daily_by_dimension is 'Daily usage for each value of each dimension. Choose one dimension before summing: an event counts under each that it has.';
comment on column usage_daily_by_dimension.team_id is 'The team.';
comment on column usage_daily_by_dimension.metric is 'The metric.';
comment on column usage_daily_by_dimension.value is 'The exact total.';
comment on column usage_daily_by_dimension.day is 'The UTC day on which the usage happened.';
comment on column usage_daily_by_dimension.dimension is 'The name of the dimension, such as model.';
comment on column usage_daily_by_dimension.dimension_value is 'Its value.';

create view unpriced_usage as
select team_id, metric, trim_scale(sum(value)) as value, (hour at time zone 'UTC')::date as day,
  coalesce(dimensions ->> 'model', '') as model
from usage_detail where unpriced
group by team_id, metric, day, model having sum(value) <> 0;
comment on view unpriced_usage is 'Usage of models that had no price: counted, but missing from cost.';
comment on column unpriced_usage.team_id is 'The team.';
comment on column unpriced_usage.metric is 'The metric.';
comment on column unpriced_usage.value is 'The exact total.';
comment on column unpriced_usage.day is 'The UTC day on which the usage happened.';
comment on column unpriced_usage.model is 'The model.';

create table level_moments (like usage_detail including constraints);
create unique index on level_moments
  (team_id, hour, metric, user_id, index_key(dimensions::text || source), unpriced);
comment on table level_moments is 'Internal: as usage_detail, for levels, with each change multiplied by its time in milliseconds. A level''s integral up to a time T is T times the sum of its changes, minus the sum of these.';

create view usage_levels_daily as
select team_id, metric, c.day + later as day, trim_scale(closing) as closing,
  trim_scale(round(closing * 24 - case when later = 0
    then (moment - change * extract(epoch from c.day) * 1000)::numeric(90, 20) / 3600000 else 0 end, 12)) as unit_hours
from (
  select *, sum(change) over days as closing, lead(day) over days as next_day
  from (
    select team_id, metric, day, sum(change) as change, sum(moment) as moment
    from (
      select team_id, metric, day, value as change, 0 as moment from usage_daily
      where (team_id, metric) in (select team_id, metric from level_moments)
      union all
      select team_id, metric, (hour at time zone 'UTC')::date, 0, value from level_moments) parts
    group by team_id, metric, day) changes
  window days as (partition by team_id, metric order by day)) c,
  generate_series(0, coalesce(next_day - 1, greatest(c.day, (now() at time zone 'UTC')::date)) - c.day) later;
comment on view usage_levels_daily is 'Levels such as storage.bytes_retained, for every UTC day from the first change until today.';
comment on column usage_levels_daily.team_id is 'The team.';
comment on column usage_levels_daily.metric is 'The metric.';
comment on column usage_levels_daily.day is 'The UTC day, whether or not it had events.';
comment on column usage_levels_daily.closing is 'The level at the end of the day.';
comment on column usage_levels_daily.unit_hours is 'The level times the hours for which it was held, such as byte-hours. Today''s assumes no further change.';

create table decisions_daily (
  team_id text collate "C" not null,
  day date not null,
  outcome text not null,
  code text not null,
  limit_name text not null,
  value numeric not null check (abs(value) < 1e60)
);
create unique index on decisions_daily (day, team_id, outcome, index_key(code), index_key(limit_name));
comment on table decisions_daily is 'How many decisions had each outcome. Unlike decision_audit, it is never pruned.';
comment on column decisions_daily.team_id is 'The team.';
comment on column decisions_daily.day is 'The UTC day of the decisions.';
comment on column decisions_daily.outcome is 'As in decision_audit. The allowed calls are those consumed or reserved.';
comment on column decisions_daily.code is 'The denial code, or empty.';
comment on column decisions_daily.limit_name is 'The limit that denied or would have, or empty.';
comment on column decisions_daily.value is 'The number of decisions.';

-- Single events and decisions

create table usage_events (
  team_id text collate "C" not null,
  source text not null,
  id text collate "C" not null,
  user_id text collate "C" not null,
  time timestamptz not null,
  recorded_at timestamptz not null,
  origin text not null,
  quantities jsonb not null,
  dimensions jsonb not null,
  metadata jsonb not null,
  unpriced boolean not null,
  policy_version bigint not null,
  address text not null,
  user_agent text not null,
  ledger_partition integer not null,
  sequence bigint not null
) partition by range (recorded_at);
create index on usage_events (team_id, recorded_at);
create index on usage_events (id);
comment on table usage_events is 'The ledger''s entries of the last 30 days, by when they were recorded.';
comment on column usage_events.team_id is 'The team.';
comment on column usage_events.source is 'The producer''s name for itself, or empty.';
comment on column usage_events.id is 'The event''s id, unique within its team and source. A reversal repeats it.';
comment on column usage_events.user_id is 'The user, or empty.';
comment on column usage_events.time is 'When the usage happened.';
comment on column usage_events.recorded_at is 'When Tallygate received it.';
comment on column usage_events.origin is 'event, import, consume, settlement, expiry, correction or reversal.';
comment on column usage_events.quantities is 'Exact numbers by metric; negative in a reversal.';
comment on column usage_events.dimensions is 'The dimensions, by name.';
comment on column usage_events.metadata is 'The metadata, by name.';
comment on column usage_events.unpriced is 'Whether it used a model that had no price.';
comment on column usage_events.policy_version is 'The policy that priced and decided it.';
comment on column usage_events.address is 'The end user''s address if the caller gave it, otherwise empty.';
comment on column usage_events.user_agent is 'The end user''s agent if the caller gave it, otherwise empty.';
comment on column usage_events.ledger_partition is 'Its partition of usage.ledger.';
comment on column usage_events.sequence is 'Its number within that partition.';

create table meter_readings (
  team_id text collate "C" not null,
  meter text collate "C" not null,
  time timestamptz not null,
  reading text not null,
  value numeric,
  source text not null,
  id text collate "C" not null,
  user_id text collate "C" not null,
  dimensions jsonb not null,
  ledger_partition integer not null,
  sequence bigint not null
) partition by range (time);
create index on meter_readings (meter, team_id, time);
comment on table meter_readings is 'One value for each event of each meter, kept for good because unique counts and extremes do not add up. A void removes its rows.';
comment on column meter_readings.team_id is 'The team.';
comment on column meter_readings.meter is 'The meter''s slug.';
comment on column meter_readings.time is 'When the usage happened.';
comment on column meter_readings.reading is 'The value as text, which a unique count compares.';
comment on column meter_readings.value is 'The value, if it is a number.';
comment on column meter_readings.source is 'The producer''s name for itself, or empty.';
comment on column meter_readings.id is 'The event''s id.';
comment on column meter_readings.user_id is 'The user, or empty.';
comment on column meter_readings.dimensions is 'The dimensions, by name.';
comment on column meter_readings.ledger_partition is 'Its partition of usage.ledger.';
comment on column meter_readings.sequence is 'Its number within that partition.';

create table audit_records (
  team_id text collate "C" not null,
  source text not null,
  id text collate "C" not null,
  user_id text collate "C" not null,
  time timestamptz not null,
  outcome text not null,
  asked jsonb not null,
  granted jsonb not null,
  code text not null,
  limit_name text not null,
  reason text not null,
  count bigint not null,
  dimensions jsonb not null,
  policy_version bigint not null,
  address text not null,
  user_agent text not null,
  position bigint not null
) partition by range (time);
create index on audit_records (team_id, time);
create index on audit_records (id);
comment on table audit_records is 'Internal: the decisions that left no ledger entry. Read decision_audit.';

create view decision_audit as
select team_id, source, id, user_id, coalesce(dimensions ->> 'service', source) as service, time, outcome,
  asked, granted, '{}'::jsonb as used, code, limit_name, reason, count, policy_version, address,
  user_agent, dimensions, -1 - position as serial
from audit_records
union all
select team_id, source, id, user_id, coalesce(dimensions ->> 'service', source), recorded_at, 'consumed',
  quantities, quantities, quantities, '', '', '', 1, policy_version, address, user_agent, dimensions, sequence
from usage_events where origin = 'consume'
union all
select team_id, source, id, user_id, coalesce(dimensions ->> 'service', source), recorded_at,
  case origin when 'settlement' then 'settled' else 'expiry_billed' end,
  coalesce(held.asked, '{}'), coalesce(held.granted, '{}'), quantities, '', '', '', 1, policy_version,
  address, user_agent, dimensions, sequence
from usage_events e left join lateral (
  select asked, granted from audit_records a
  where a.id = e.id and a.team_id = e.team_id and a.source = e.source and a.outcome = 'reserved'
  order by a.time desc limit 1) held on true
where origin in ('settlement', 'expiry');
comment on view decision_audit is 'Each decision of the last 30 days. A reservation has a row for each step; the settled one shows what was asked, granted and used.';
comment on column decision_audit.team_id is 'The team.';
comment on column decision_audit.source is 'The producer''s name for itself, or empty.';
comment on column decision_audit.id is 'The call''s id.';
comment on column decision_audit.user_id is 'The user, or empty.';
comment on column decision_audit.service is 'The service dimension, or else the source.';
comment on column decision_audit.time is 'When it was decided.';
comment on column decision_audit.outcome is 'consumed, reserved, denied, shadow_denied, settled, released, expired, expiry_billed or stopped.';
comment on column decision_audit.asked is 'The amounts asked for, by metric.';
comment on column decision_audit.granted is 'The amounts allowed or held.';
comment on column decision_audit.used is 'The amounts billed.';
comment on column decision_audit.code is 'The denial code, or empty.';
comment on column decision_audit.limit_name is 'The limit that denied it or would have, or empty.';
comment on column decision_audit.reason is 'The sentence that the caller got with a denial, or empty.';
comment on column decision_audit.count is 'How many like decisions the row stands for: more than 1 only in a flood of denials.';
comment on column decision_audit.policy_version is 'The policy that priced and decided it.';
comment on column decision_audit.address is 'The end user''s address if the caller gave it, otherwise empty.';
comment on column decision_audit.user_agent is 'The end user''s agent if the caller gave it, otherwise empty.';
comment on column decision_audit.dimensions is 'The dimensions, by name.';
comment on column decision_audit.serial is 'Tells apart a team''s rows of the same time.';

create table policy_changes (
  version bigint primary key,
  changed_at timestamptz not null,
  changed_by text not null,
  reason text not null,
  summary text not null
);
comment on table policy_changes is 'Each version of the policy.';
comment on column policy_changes.version is 'The version that the change made.';
comment on column policy_changes.changed_at is 'When it was made.';
comment on column policy_changes.changed_by is 'The name of the key or the part of Tallygate that made it.';
comment on column policy_changes.reason is 'Why, as its author put it.';
comment on column policy_changes.summary is 'What changed.';

-- Reconciliation

create table reconciliation_runs (
  id bigint generated always as identity primary key,
  kind text not null,
  status text not null default 'running',
  started_at timestamptz not null,
  finished_at timestamptz,
  entries_recounted bigint not null default 0,
  days_checked bigint not null default 0,
  drifted_rows bigint not null default 0,
  error text not null default ''
);
comment on table reconciliation_runs is 'Each run of the nightly job, scheduled or asked for.';
comment on column reconciliation_runs.id is 'Counts up.';
comment on column reconciliation_runs.kind is 'nightly, manual, full or rebuild.';
comment on column reconciliation_runs.status is 'running, clean, repaired, unrepaired, failed or interrupted.';
comment on column reconciliation_runs.started_at is 'When it began.';
comment on column reconciliation_runs.finished_at is 'When it ended.';
comment on column reconciliation_runs.entries_recounted is 'Ledger entries that it read and added up.';
comment on column reconciliation_runs.days_checked is 'Pairs of a team and a day that it compared.';
comment on column reconciliation_runs.drifted_rows is 'Rows that differed from the ledger.';
comment on column reconciliation_runs.error is 'Why it failed, or empty.';

create table reconciliation_findings (
  id bigint generated always as identity primary key,
  run_id bigint not null references reconciliation_runs on delete cascade,
  place text not null,
  kind text not null,
  team_id text collate "C" not null,
  metric text collate "C" not null,
  day date not null,
  detail text not null,
  expected numeric not null,
  found numeric not null,
  drift numeric generated always as (trim_scale(found - expected)) stored,
  repaired boolean not null
);
create index on reconciliation_findings (run_id);
comment on table reconciliation_findings is 'Figures that differed from the ledger: at most 10,000 for each run and place.';
comment on column reconciliation_findings.id is 'Counts up.';
comment on column reconciliation_findings.run_id is 'The run that found it.';
comment on column reconciliation_findings.place is 'The table, or counters for the live counters.';
comment on column reconciliation_findings.kind is 'differs, missing or extra.';
comment on column reconciliation_findings.team_id is 'The team.';
comment on column reconciliation_findings.metric is 'The metric, derived ones and cost included.';
comment on column reconciliation_findings.day is 'The UTC day; for usage_monthly, the first of the month.';
comment on column reconciliation_findings.detail is 'The rest of the row''s key, such as its hour.';
comment on column reconciliation_findings.expected is 'What the ledger says.';
comment on column reconciliation_findings.found is 'What was there; 0 for a missing row.';
comment on column reconciliation_findings.drift is 'found minus expected.';
comment on column reconciliation_findings.repaired is 'Whether it now equals the ledger.';

create table sync_positions (
  feed text not null,
  kafka_partition integer not null,
  topic_id text not null,
  next_offset bigint not null,
  primary key (feed, kafka_partition)
);
comment on table sync_positions is 'Internal: the next Kafka offset of each reader, saved with the rows that it wrote.';

create table recount_counters (
  team_id text collate "C" not null,
  day date not null,
  record bytea not null,
  primary key (team_id, day)
);
comment on table recount_counters is 'Internal: the live counters as the fold last published them, in the format of usage.totals.';

create table recount_detail (like usage_detail including constraints);
create unique index on recount_detail
  (team_id, hour, metric, user_id, index_key(dimensions::text || source), unpriced);
comment on table recount_detail is 'Internal: the nightly job''s own sums of the ledger.';

create table recount_moments (like level_moments including constraints including indexes);
comment on table recount_moments is 'Internal: the nightly job''s own level_moments.';

create table recount_daily (like usage_daily including constraints, primary key (team_id, day, metric));
comment on table recount_daily is 'Internal: the nightly job''s own daily sums.';

create table recount_days (
  team_id text collate "C" not null,
  day date not null,
  primary key (team_id, day)
);
comment on table recount_days is 'Internal: the days that changed since they were last checked.';

create table installation (
  created_at timestamptz not null,
  first_whole_day date not null default '-infinity'
);
comment on table installation is 'Internal: when the tables were made, from which the nightly schedule starts, and the first day of which the ledger still has every entry.';

insert into installation values (now());

-- A change that Tallygate did not make marks its day, however old, for the next run. Updating an
-- existing mark locks it, so that a run cannot clear it before the change is visible.
create or replace function mark_edited_day() returns trigger
language plpgsql security definer set search_path from current set timezone = 'UTC' as $$
begin
  insert into recount_days (team_id, day)
  select distinct edited ->> 'team_id', (edited ->> tg_argv[0])::date
  from unnest(array[to_jsonb(old), to_jsonb(new)]) edited where edited is not null
  on conflict (team_id, day) do update set day = excluded.day;
  return null;
end
$$;

create or replace function mark_all_days() returns trigger
language plpgsql security definer set search_path from current as $$
begin
  insert into recount_days (team_id, day) select distinct team_id, day from recount_daily
  on conflict (team_id, day) do update set day = excluded.day;
  return null;
end
$$;

do $$
declare
  watched record;
begin
  for watched in values ('usage_daily', 'day'), ('usage_hourly', 'hour'), ('usage_monthly', 'month'),
    ('usage_detail', 'hour'), ('level_moments', 'hour')
  loop
    execute format($sql$
      create trigger edited after insert or update or delete on %1$I for each row
        when (current_setting('tallygate.writing', true) is distinct from 'on')
        execute function mark_edited_day(%2$L);
      create trigger truncated after truncate on %1$I execute function mark_all_days()
      $sql$, watched.column1, watched.column2);
  end loop;
end
$$;
