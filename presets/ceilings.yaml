# A ceiling on the tokens of one call, for each value of the dimension `service`. The ceilings
# move with load, priority, behaviour and health, between 0.3 and 3 times the figures below.
#
#   tallygate policy set signals/personas '{utilisation: 0.5}'
default_plan: services
abuse: {act: true}

plans:
  services:
    limits:
      ingestion:   {metric: llm_tokens, max: 1_000, window: call, dynamic: true, where: {service: ingestion}}
      personas:    {metric: llm_tokens, max: 2_000, window: call, dynamic: true, where: {service: personas}}
      competitors: {metric: llm_tokens, max: 1_500, window: call, dynamic: true, where: {service: competitors}}
      simulation:  {metric: llm_tokens, max: 3_000, window: call, dynamic: true, where: {service: simulation}}
      analysis:    {metric: llm_tokens, max: 2_000, window: call, dynamic: true, where: {service: analysis}}
      overwatch:   {metric: llm_tokens, max: 500, window: call, dynamic: true, where: {service: overwatch}}
