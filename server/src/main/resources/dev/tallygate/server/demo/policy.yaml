# The demo's policy. BILLING_DAY becomes a day some weeks ago, so that the month is well under way.
default_plan: trial
stake_multipliers: {0: 1.0, 1000: 1.25, 5000: 1.5, 20000: 2.0}
abuse:
  act: true
  suspend_for: 10m
plans:
  trial:
    limits:
      tokens-day: {metric: llm_tokens, max: 10000, window: day}
  starter:
    inherit: false
    limits:
      tokens-month: {metric: llm_tokens, max: 96000000, window: month, anchor: BILLING_DAY}
      budget: {metric: cost, max: 100, window: month, anchor: BILLING_DAY}
      rpm: {metric: requests, max: 30, window: 1m, sliding: true}
  pro:
    inherit: false
    limits:
      tokens-month: {metric: llm_tokens, max: 680000000, window: month, anchor: BILLING_DAY}
      budget: {metric: cost, max: 2000, window: month, anchor: BILLING_DAY}
      rpm: {metric: requests, max: 120, window: 1m, sliding: true}
      user-rpm: {metric: requests, max: 12, window: 1m, sliding: true, per: user}
  business:
    inherit: false
    limits:
      tokens-month: {metric: llm_tokens, max: 1600000000, window: month, anchor: BILLING_DAY}
      budget: {metric: cost, max: 4000, window: month, anchor: BILLING_DAY}
      rpm: {metric: requests, max: 300, window: 1m, sliding: true}
      runs-day: {metric: agent_runs, max: 20000, window: day}
      user-rpm: {metric: requests, max: 240, window: 1m, sliding: true, per: user}
teams:
  support: {plan: business}
  research: {plan: business, stake: 1000}
  search: {plan: pro, stake: 5000}
  analytics: {plan: pro}
  docs: {plan: pro}
  onboarding: {plan: starter}
