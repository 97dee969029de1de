import { SECOND } from '../../base/clock';
import { VERSION } from '../../base/version';
import { type AgentTotals, FIRST_TOKEN_BUCKETS_SECONDS } from '../../dispatch/records/request-totals';
import type { App } from '../app';
import type { Call } from '../http/route';
import { type Family, PROMETHEUS_CONTENT_TYPE, type Sample, writeExposition } from './prometheus';
import { allTargets, describeStatistics } from './statsz';
import type { ModelStats, Stats } from './statsz-types';

const BREAKER_STATES = ['closed', 'open', 'half_open', 'force_open'];

const TARGET_METRICS: [string, Family['type'], string, (stats: ModelStats) => Sample['value']][] = [
  ['requests_total', 'counter', 'Attempts sent to the target.', (stats) => stats.requests],
  ['errors_total', 'counter', 'Attempts that failed.', (stats) => stats.errors],
  [
    'cancelled_total',
    'counter',
    'Attempts whose client left, or that lost a hedge.',
    (stats) => stats.cancelled,
  ],
  ['input_tokens_total', 'counter', 'Input tokens, cached ones included.', (stats) => stats.input_tokens],
  ['output_tokens_total', 'counter', 'Output tokens.', (stats) => stats.output_tokens],
  ['cost_usd_total', 'counter', 'Cost in USD, where the price is known.', (stats) => stats.cost_usd],
  ['in_flight', 'gauge', 'Attempts that have not ended.', (stats) => stats.in_flight],
  [
    'median_latency_seconds',
    'gauge',
    'Median time to first token of the newest 100 answers.',
    ({ median_latency_ms: ms }) => ms && ms / SECOND,
  ],
];

function family(name: string, type: Family['type'], help: string, samples: Sample[]): Family {
  return { name: `turnout_${name}`, type, help, samples };
}

function targetFamilies({ models, circuit_breakers }: Stats): Family[] {
  const counts = TARGET_METRICS.map(([name, type, help, read]) => {
    const samples = Object.entries(models).map(([target, stats]) => ({
      labels: { target },
      value: read(stats),
    }));
    return family(`target_${name}`, type, help, samples);
  });
  const states = Object.entries(circuit_breakers).flatMap(([key, current]) =>
    BREAKER_STATES.map((state) => ({ labels: { key, state }, value: state === current ? 1 : 0 })),
  );
  return [...counts, family('breaker_state', 'gauge', '1 for the state that the breaker is in.', states)];
}

function firstTokenSamples([agent, { firstToken }]: [string, AgentTotals]): Sample[] {
  const { buckets, sumSeconds } = firstToken;
  const countUpTo = (last: number): number =>
    buckets.slice(0, last + 1).reduce((sum, count) => sum + count, 0);
  return [
    ...FIRST_TOKEN_BUCKETS_SECONDS.map((le, at) => ({
      suffix: '_bucket',
      labels: { agent, le },
      value: countUpTo(at),
    })),
    { suffix: '_sum', labels: { agent }, value: sumSeconds },
    { suffix: '_count', labels: { agent }, value: countUpTo(buckets.length) },
  ];
}

function requestFamilies({ engine }: App): Family[] {
  const agents = [...engine.totals.agents];
  const requests = agents.flatMap(([agent, { byStatus }]) =>
    [...byStatus].map(([status, value]) => ({ labels: { agent, status }, value })),
  );
  const failovers = agents.map(([agent, totals]) => ({ labels: { agent }, value: totals.failovers }));
  const waits = agents.flatMap(firstTokenSamples);
  return [
    family('requests_total', 'counter', 'Requests by final status; 499 when the client left.', requests),
    family(
      'failovers_total',
      'counter',
      'Requests answered by a target other than the first tried.',
      failovers,
    ),
    family('first_token_seconds', 'histogram', 'Time to first token, failed attempts included.', waits),
  ];
}

export function serveMetrics({ app, response }: Call): void {
  const text = writeExposition([
    family('info', 'gauge', 'The running version.', [{ labels: { version: VERSION }, value: 1 }]),
    ...requestFamilies(app),
    ...targetFamilies(describeStatistics(app.engine, allTargets(app))),
  ]);
  response.writeHead(200, { 'content-type': PROMETHEUS_CONTENT_TYPE, 'cache-control': 'no-store' }).end(text);
}
