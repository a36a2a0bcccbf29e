# A product with free, pro and enterprise plans. Quota denials are 429, as rate limits are.
# Figures marked "example" are only a place to start: set your own.
default_plan: free
quota_status: 429

metrics:
  ai_requests: {}
  files: {}
  analyses: {}

plans:
  free:
    limits:
      tokens-month:      {metric: llm_tokens, max: 100_000, window: month}
      ai-requests-month: {metric: ai_requests, max: 1_000, window: month}
      files-month:       {metric: files, max: 100, window: month}
      analyses-month:    {metric: analyses, max: 50, window: month}
      budget:            {metric: cost, max: 50, window: month}
      storage:           {metric: storage.bytes_retained, max: 1_000_000_000}
      rpm:               {metric: requests, max: 60, window: 1m, sliding: true}
      tpm:               {metric: llm_tokens, max: 20_000, window: 1m, sliding: true}     # example
      user-tokens:       {metric: llm_tokens, max: 50_000, window: day, per: user}        # example
      session-tokens:    {metric: llm_tokens, max: 30_000, window: day, per: session}     # example
      workspace-tokens:  {metric: llm_tokens, max: 80_000, window: month, per: workspace} # example

  # These plans take all else from the default plan.
  pro:
    limits:
      tokens-month:      {max: 500_000}
      ai-requests-month: {max: 5_000}
      files-month:       {max: 500}
      analyses-month:    {max: 200}
      budget:            {max: 200}
      storage:           {max: 50_000_000_000}
      rpm:               {max: 120}
      tpm:               {max: 100_000}   # example
      user-tokens:       {max: 250_000}   # example
      session-tokens:    {max: 150_000}   # example
      workspace-tokens:  {max: 400_000}   # example
  enterprise:
    limits:
      tokens-month:      {max: unlimited}
      ai-requests-month: {max: unlimited}
      files-month:       {max: unlimited}
      analyses-month:    {max: unlimited}
      # Set for each team: tallygate policy set teams/acme/limits/budget '{max: 5000}'
      budget:            {max: unlimited}
      storage:           {max: unlimited}
      rpm:               {max: unlimited}
      tpm:               {max: unlimited}
      user-tokens:       {max: unlimited}
      session-tokens:    {max: unlimited}
      workspace-tokens:  {max: unlimited}
