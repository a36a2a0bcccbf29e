# Each team is a tenant, and each of its users gets 200,000 tokens in 24 hours.
# The 24 hours start when the limit is made or its max or window changes, so a new figure starts
# a fresh window. Switching it off and on does not.
#
#   tallygate policy set teams/acme/limits/user-tokens '{max: 100000}'
#   tallygate policy set teams/acme/users/u7/limits/user-tokens '{max: 500000}'
default_plan: tenant
warn_at: 80%

plans:
  tenant:
    limits:
      user-tokens: {metric: llm_tokens, max: 200_000, window: 24h, anchor: change, per: user}
