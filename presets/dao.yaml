# Teams of agents in a DAO: four plans, raised by the RINGK that a team stakes, and paid for in 1T.
# Figures marked "example" are only a place to start: set your own.
default_plan: Freemium
currency: 1T
stake_multipliers: {0: 1.0, 1000: 1.25, 5000: 1.5, 20000: 2.0}
warning_header: X-DAARION-Usage-Warning
warning_text: near limit
abuse: {act: true}

metrics:
  llm_cost_1t: {sum_of: [cost], description: The cost in 1T. Send it directly or have it priced.}
  browser_actions: {}
  searches: {}

prices:
  - {metric: llm_tokens, price: 0.01, per: 1000}                    # example
  - {metric: searches, price: 0.002}                                # example

plans:
  Freemium:
    limits:
      storage:       {metric: storage.bytes_retained, max: 100_000_000}

      # Every max from here to the safety limits is an example.
      tokens-month:  {metric: llm_tokens, max: 100_000, window: month}
      runs-day:      {metric: agent_runs, max: 20, window: day}
      runs-minute:   {metric: agent_runs, max: 5, window: 1m, sliding: true}
      agent-minute:  {metric: agent_runs, max: 3, window: 1m, sliding: true, per: agent}
      parallel-runs: {metric: agent_parallel_runs, max: 1}
      run-tools:     {metric: agent_tools_used, max: 10, per: run}
      run-tokens:    {metric: llm_tokens, max: 20_000, per: run}
      run-cost:      {metric: llm_cost_1t, max: 0.25, per: run}
      cost-day:      {metric: llm_cost_1t, max: 0.5, window: day}
      cost-month:    {metric: llm_cost_1t, max: 2, window: month}
      browser-hour:  {metric: browser_actions, max: 10, window: hour}
      router-day:    {metric: router.invoke, max: 200, window: day, mode: soft}
      searches-day:  {metric: searches, max: 50, window: day, mode: soft}

      # Safety limits: the same on every plan, and not raised by stake.
      embassy-energy: {metric: embassy.energy.update, max: 10_000, window: day, stake: false}
      embassy-food:   {metric: embassy.food.update, max: 5_000, window: day, stake: false}
      embassy-water:  {metric: embassy.water.update, max: 5_000, window: day, stake: false}
      embassy-events:
        metric: embassy.events_received
        max: 600                                                    # example
        window: 1m
        sliding: true
        per: platform
        stake: false
      wallet-tx: {metric: wallet.tx, max: 2, window: 1h, sliding: true, per: user, stake: false}
      claims:    {metric: payout.claims, max: 10, window: day, per: user, stake: false}
      stake-ops: {metric: wallet.stake_ops, max: 5, window: day, per: user, stake: false}

  # These plans take all else from the default plan. Every max but that of storage is an example.
  Casual:
    limits:
      storage:       {max: 500_000_000}
      tokens-month:  {max: 1_000_000}
      runs-day:      {max: 100}
      runs-minute:   {max: 10}
      agent-minute:  {max: 5}
      parallel-runs: {max: 2}
      run-tools:     {max: 20}
      run-tokens:    {max: 50_000}
      run-cost:      {max: 1}
      cost-day:      {max: 3}
      cost-month:    {max: 20}
      browser-hour:  {max: 30}
      router-day:    {max: 2_000}
      searches-day:  {max: 200}
  Premium:
    limits:
      storage:       {max: 5_000_000_000}
      tokens-month:  {max: 10_000_000}
      runs-day:      {max: 500}
      runs-minute:   {max: 20}
      agent-minute:  {max: 10}
      parallel-runs: {max: 5}
      run-tools:     {max: 50}
      run-tokens:    {max: 200_000}
      run-cost:      {max: 4}
      cost-day:      {max: 25}
      cost-month:    {max: 200}
      browser-hour:  {max: 120}
      router-day:    {max: 20_000}
      searches-day:  {max: 1_000}
  Platformium:
    limits:
      storage:       {max: 25_000_000_000}
      tokens-month:  {max: 100_000_000}
      runs-day:      {max: 5_000}
      runs-minute:   {max: 40}
      agent-minute:  {max: 20}
      parallel-runs: {max: 20}
      run-tools:     {max: 100}
      run-tokens:    {max: 1_000_000}
      run-cost:      {max: 20}
      cost-day:      {max: 200}
      cost-month:    {max: 2_000}
      browser-hour:  {max: 600}
      router-day:    {max: 200_000}
      searches-day:  {max: 10_000}
