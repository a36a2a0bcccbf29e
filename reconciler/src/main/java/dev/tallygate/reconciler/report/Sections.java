package dev.tallygate.reconciler.report;

import java.util.List;

/** What each report holds. The queries read the names that {@link Reporter} defines. */
final class Sections {
  private static final String HEADLINE =
      """
      coalesce(sum(value) filter (where metric = 'cost'), 0) as cost,
      coalesce(sum(value) filter (where metric = 'llm_tokens'), 0) as llm_tokens,
      coalesce(sum(value) filter (where metric = 'requests'), 0) as requests
      """;
  private static final String BIGGEST_FIRST =
      " order by cost desc, llm_tokens desc, requests desc, 1";

  private static final Section TOP_TEAMS =
      new Section(
          "Top teams",
          "select team_id as team, "
              + HEADLINE
              + " from days group by 1"
              + BIGGEST_FIRST
              + " limit 10");

  static final List<Section> DAILY =
      List.of(
          new Section(
              "Usage",
              "select metric, sum(value) as total, count(distinct team_id) as teams from days group by 1 order by 1"),
          new Section(
              "Usage by service",
              "select coalesce(dimensions ->> 'service', source) as service, "
                  + HEADLINE
                  + " from detail group by 1"
                  + BIGGEST_FIRST),
          TOP_TEAMS,
          new Section(
              "Top users",
              "select team_id as team, user_id as \"user\", "
                  + HEADLINE
                  + " from detail where user_id <> '' group by 1, 2"
                  + BIGGEST_FIRST
                  + ", 2 limit 10"),
          new Section(
              "Allowed and denied",
              """
          select case outcome when 'denied' then 'denied' else 'allowed' end as outcome, code, sum(value) as calls,
            round(100 * sum(value) / sum(sum(value)) over (), 1) as percent
          from decisions where outcome in ('consumed', 'reserved', 'denied') group by 1, 2 order by 1, 3 desc, 2
          """),
          new Section(
              "Models without a price",
              """
          select coalesce(dimensions ->> 'model', '') as model, sum(value) as llm_tokens
          from detail where unpriced and metric = 'llm_tokens' group by 1 order by 2 desc, 1
          """));

  static final List<Section> WEEKLY =
      List.of(
          // A week that is under way is set against as much of the week before.
          new Section(
              "Trends",
              """
          select metric, this_week, week_before, round(100 * (this_week - week_before) / nullif(week_before, 0), 1) as change_percent
          from (
            select metric, coalesce(sum(value) filter (where hour >= first_day), 0) as this_week,
              coalesce(sum(value) filter (where hour < first_day - 7 + elapsed * interval '1 day'), 0) as week_before
            from usage_hourly, period
            where (team = '' or team_id = team) and metric <> all (levels) and hour >= (first_day - 7)::timestamptz and hour < next_day::timestamptz
            group by 1) weeks
          where this_week <> 0 or week_before <> 0 order by 1
          """),
          new Section(
              "Day by day", "select day::text, " + HEADLINE + " from days group by 1 order by 1"),
          TOP_TEAMS,
          new Section(
              "Abuse findings and anomalies",
              """
          select team_id as team, pattern, count(*) as findings, count(*) filter (where status = 'open') as open,
            round(max(score)::numeric, 2) as highest_score, (array_agg(message order by score desc, time))[1] as worst
          from anomalies, period where (team = '' or team_id = team) and time >= first_day::timestamptz and time < next_day::timestamptz
          group by 1, 2 order by 5 desc, 3 desc, 1, 2
          """),
          new Section(
              "Limits worth changing",
              """
          select team_id as team, limit_name as "limit", days, denials, round(100 * denials / greatest(calls, denials), 1) as percent_of_calls,
            case when outcome = 'shadow_denied' then 'Would deny this many if enforced: raise it first, unless that is meant'
              when days >= 3 then 'Denies on several days: raise it, or move the team to a larger plan'
              else 'Denied a large share in a burst: raise it, or have the caller slow down' end as advice
          from (
            select team_id, limit_name, outcome, count(distinct day) as days, sum(value) as denials
            from decisions where outcome in ('denied', 'shadow_denied') and limit_name <> '' group by 1, 2, 3) denied
          left join (select team_id, sum(value) as calls from decisions where outcome in ('consumed', 'reserved', 'denied') group by 1) asked using (team_id)
          where days >= 3 or denials >= 0.05 * coalesce(calls, 0) order by denials desc, 1, 2
          """));

  static final List<Section> MONTHLY =
      List.of(
          // Next month's daily rate is this month's, moved on by its change since the month before.
          new Section(
              "Projected demand",
              """
          select metric, month_before, so_far, round(so_far / elapsed * (next_day - first_day), 2) as projected,
            round(greatest(0, 2 * so_far / elapsed - coalesce(month_before / (first_day - previous), so_far / elapsed))
              * ((next_day + interval '1 month')::date - next_day), 2) as next_month
          from period, lateral (select (first_day - interval '1 month')::date as previous) before, lateral (
            select metric, sum(value) filter (where day < first_day) as month_before, coalesce(sum(value) filter (where day >= first_day), 0) as so_far
            from daily where day >= previous and day < next_day group by 1) months
          order by 1
          """),
          TOP_TEAMS,
          new Section(
              "How often each limit bit",
              """
          select limit_name as "limit", count(distinct team_id) as teams, count(distinct day) as days,
            coalesce(sum(value) filter (where outcome = 'denied'), 0) as denials,
            coalesce(sum(value) filter (where outcome = 'shadow_denied'), 0) as shadow_denials
          from decisions where outcome in ('denied', 'shadow_denied') and limit_name <> '' group by 1 order by 4 desc, 5 desc, 1
          """),
          new Section(
              "Overrides and policy changes",
              true,
              """
          select version, to_char(changed_at, 'YYYY-MM-DD HH24:MI') as time, changed_by as "by", summary as change, reason
          from policy_changes, period where changed_at >= first_day::timestamptz and changed_at < next_day::timestamptz order by version desc
          """));

  private Sections() {}
}
