// The parts of the API's replies that the pages read. The .proto files in `schemas` define them.
declare namespace Api {
  type Texts = Record<string, string>;
  type Counted = { nextPageToken: string; total: number };

  interface Key {
    id: string;
    name: string;
    roles: string[];
    team: string;
    user: string;
    priority: string;
    createdAt?: string;
    secret: string;
  }
  interface Factor {
    name: string;
    value: string;
    reason: string;
    until?: string;
    parts: Factor[];
  }
  interface Explanation {
    base: string;
    factors: Factor[];
    grants: string;
    cap?: string;
  }
  interface Limit {
    name: string;
    metric: string;
    max: string;
    used: string;
    reserved: string;
    remaining: string;
    resetsAt?: string;
    mode?: string;
    window?: string;
    per?: string;
    explanation?: Explanation;
    exhaustedAt?: string;
  }
  interface Limits {
    limits: Limit[];
    plan: string;
    efficiency?: string;
    successRate?: string;
    suspension?: string;
  }
  interface UsageRow {
    start?: string;
    value: string;
    group: Texts;
    unitHours?: string;
  }
  interface LedgerEvent {
    id: string;
    user: string;
    time: string;
    recordedAt: string;
    origin: string;
    quantities: Texts;
    dimensions: Texts;
  }
  interface Decision {
    team: string;
    source: string;
    id: string;
    user: string;
    service: string;
    time: string;
    outcome: string;
    asked: Texts;
    granted: Texts;
    used: Texts;
    code: string;
    limit: string;
    reason: string;
    policyVersion: number;
    address: string;
    userAgent: string;
    count: number;
    dimensions: Texts;
  }
  interface Finding {
    place: string;
    kind: string;
    team: string;
    metric: string;
    day: string;
    detail: string;
    expected: string;
    found: string;
    drift: string;
    repaired: boolean;
  }
  interface Run {
    id: number;
    kind: string;
    status: string;
    startedAt: string;
    entriesRecounted: number;
    daysChecked: number;
    driftedRows: number;
    findings: Finding[];
    error: string;
  }
  interface Overview {
    currency: string;
    usage: Texts;
    monthUsage: Texts;
    activeTeams: number;
    topTeams: { team: string; usage: Texts }[];
    allowed: number;
    denied: number;
    denials: { code: string; count: number }[];
    unpriced: { model: string; tokens: string }[];
    lag?: { fold: number; postgres: number };
    lastRun?: Run;
  }
  interface Report {
    firstDay: string;
    lastDay: string;
    sections: {
      title: string;
      columns: { name: string; numeric: boolean }[];
      rows: { cells: string[] }[];
    }[];
  }
  interface Anomaly {
    id: string;
    team: string;
    subject: Texts;
    pattern: string;
    metric: string;
    time: string;
    score: string;
    message: string;
    status: string;
    resolvedBy: string;
    note: string;
  }
  interface Alert {
    kind: string;
    time: string;
    team: string;
    subject: Texts;
    message: string;
    deliveries: { destination: string; status: string; error: string }[];
  }
  interface Suspension {
    id: string;
    kind: string;
    team: string;
    subject: Texts;
    factor: string;
    from: string;
    until?: string;
    reason: string;
  }
  interface Appeal {
    id: string;
    team: string;
    decisionId: string;
    user: string;
    decisionReason: string;
    message: string;
    time: string;
    status: string;
    resolvedBy: string;
    note: string;
  }
  interface Rejected {
    id: string;
    place: string;
    team: string;
    arrivedAt: string;
    code: string;
    message: string;
    payload: string;
  }
  interface Replay {
    counted: number;
    duplicate: number;
    rejected: Rejected[];
    nextPageToken: string;
  }
  interface Adjustment {
    id: string;
    kind: string;
    team: string;
    where: Texts;
    limit: string;
    metric: string;
    factor: string;
    from?: string;
    until?: string;
    everySeconds: number;
    reason: string;
    pending: boolean;
    active: boolean;
  }
  interface Difference {
    path: string;
    before: string;
    after: string;
  }
  interface Change {
    version: number;
    changed: number;
    differences: Difference[];
  }
  interface Version {
    version: number;
    time: string;
    actor: string;
    reason: string;
    summary: string;
    differences: Difference[];
  }
  interface Items<T> {
    items: { name: string; value: T | null }[];
    next: string;
  }
  type WrittenLimits = Record<
    string,
    {
      metric?: string;
      max?: string | number;
      window?: string;
      per?: string;
      mode?: string;
      enabled?: boolean;
    } | null
  >;
  interface Grant {
    limit: string;
    amount: string | number;
    user?: string;
    from?: string;
    until?: string;
    every?: string;
    reason?: string;
  }
  interface WrittenTeam {
    plan?: string;
    stake?: string | number;
    limits?: WrittenLimits;
    users?: Record<string, { limits?: WrittenLimits } | null>;
    grants?: Record<string, Grant>;
  }
  interface Prices {
    currency: string;
    prices: { list: string; price: Record<string, unknown> }[];
  }
  interface Simulation {
    from: string;
    to: string;
    calls: number;
    refused: number;
    teamsSeen: number;
    teamsRefused: number;
    note: string;
    teams: {
      team: string;
      calls: number;
      refused: number;
      limits: {
        limit: string;
        code: string;
        refused: number;
        first: string;
        last: string;
        message: string;
      }[];
    }[];
  }
}
