// Started by scripts/run-bench.mjs, in a network of its own that has only loopback.
import { cpus, loadavg, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { compare } from './measurements/compare';
import { faults } from './measurements/faults';
import { limits } from './measurements/limits';
import { outage } from './measurements/outage';
import { scaling } from './measurements/scaling';
import { soak } from './measurements/soak';
import { startUp } from './measurements/start-up';
import { store } from './measurements/store';
import { connections } from './support/client';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    peers: { type: 'string' },
    profile: { type: 'string' },
    rounds: { type: 'string', default: '3' },
    minutes: { type: 'string', default: '10' },
  },
});

const MEASUREMENTS: Record<string, () => Promise<void>> = {
  compare: () => compare({ ...values, rounds: Number(values.rounds) }),
  cost: () => compare({ profile: values.profile, rounds: Number(values.rounds) }),
  'start-up': startUp,
  store,
  scaling,
  faults,
  outage,
  soak: () => soak(Number(values.minutes)),
  limits,
};

const [name = 'compare'] = positionals;
const measure = MEASUREMENTS[name];
if (!measure) {
  console.error(`There is no measurement "${name}". Name one of: ${Object.keys(MEASUREMENTS).join(', ')}`);
  process.exit(2);
}
const machine = `${cpus().length} × ${cpus()[0]?.model}, ${(totalmem() / 2 ** 30).toFixed(0)} GB`;
console.log(`${machine}, Node ${process.version}, load ${loadavg()[0]?.toFixed(1)}\n`);
await measure();
connections.destroy();
