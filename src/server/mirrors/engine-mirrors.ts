// What of the engine's memory is kept in the store.

import type { Engine } from '../../dispatch/engine';
import { MAX_RECORDS, type RequestRecord } from '../../dispatch/records/request-log';
import { type Lesson, MAX_LEARNING_KEYS } from '../../dispatch/repairs/lessons';
import { Breaker, type BreakerState } from '../../health/breaker';
import { MAX_BREAKERS } from '../../health/health';
import { type Hold, MAX_HOLDS } from '../../health/key-holds';
import { type LatencySample, LatencyWindow } from '../../health/latency';
import { MAX_SIGHTINGS, type Sighting } from '../../health/sightings';
import { type Counters, MAX_TRACKED_TARGETS } from '../../health/statistics';
import { MAX_ISSUED_SIGNATURES, MAX_KEPT_CALLS } from '../../protocols/signature-ledger';
import { MAX_LISTINGS } from '../../providers/discovery/discovery';
import type { ModelFacts } from '../../providers/facts';
import { MapMirror } from '../../store/mirrors/map-mirror';
import type { Mirror } from '../../store/mirrors/mirror';
import { SpendMirror } from './spend-mirror';

interface StoredStatistics {
  counters: Counters;
  samples: LatencySample[];
}

interface StoredBreaker {
  fingerprint: string;
  state: BreakerState;
}

function setOrDelete<Value>(map: Map<string, Value>, key: string, value: Value | undefined): void {
  if (value === undefined) map.delete(key);
  else map.set(key, value);
}

function statisticsMirror({ statistics, clock }: Engine, scope: string): Mirror {
  return new MapMirror<StoredStatistics>({
    table: 'target_statistics',
    capacity: MAX_TRACKED_TARGETS,
    scope,
    watch: (onChange) => statistics.changed.on(onChange),
    get(id) {
      const measured = statistics.targets.get(id);
      return measured && { counters: measured.counters, samples: measured.latency.current(clock.now()) };
    },
    set(id, stored) {
      const latency = new LatencyWindow();
      for (const sample of stored?.samples ?? []) latency.add(sample);
      setOrDelete(statistics.targets, id, stored && { counters: stored.counters, latency });
    },
  });
}

function breakersMirror({ health, clock }: Engine, scope: string): Mirror {
  return new MapMirror<StoredBreaker>({
    table: 'breakers',
    capacity: MAX_BREAKERS,
    scope,
    watch: (onChange) => health.changed.on(() => onChange()),
    keys: () => health.breakers.keys(),
    get(key) {
      const known = health.breakers.get(key);
      const state = known?.breaker.current(clock.now());
      if (!known || !state || (state.name === 'closed' && state.failures === 0)) return undefined;
      // Probes in flight end with the process.
      const lasting = state.name === 'half_open' ? { ...state, admitted: state.succeeded } : state;
      return { fingerprint: known.fingerprint, state: lasting };
    },
    set(key, stored) {
      setOrDelete(
        health.breakers,
        key,
        stored && { fingerprint: stored.fingerprint, breaker: new Breaker(stored.state) },
      );
    },
  });
}

function sightingsMirror({ health: { sightings } }: Engine, scope: string): Mirror {
  return new MapMirror<Sighting>({
    table: 'sightings',
    capacity: MAX_SIGHTINGS,
    scope,
    watch: (onChange) => sightings.changed.on(onChange),
    get: (id) => sightings.entries.get(id),
    set: (id, sighting) => setOrDelete(sightings.entries, id, sighting),
  });
}

function holdsMirror({ health }: Engine): Mirror {
  const { entries } = health.holds;
  return new MapMirror<Hold>({
    table: 'key_holds',
    capacity: MAX_HOLDS,
    watch: (onChange) => health.changed.on(() => onChange()),
    keys: () => entries.keys(),
    get: (key) => entries.get(key),
    set: (key, hold) => health.adoptHold(key, hold),
  });
}

function signaturesMirror(
  { signatures }: Engine,
  ledger: 'issued' | 'kept',
  table: string,
  capacity: number,
): Mirror {
  const entries: Map<string, unknown> = signatures[ledger];
  return new MapMirror({
    table,
    capacity,
    watch: (onChange) =>
      signatures.added.on((added) => {
        if (added.table === ledger) onChange(added.key);
      }),
    get: (key) => entries.get(key),
    set: (key, value) => setOrDelete(entries, key, value),
  });
}

function requestsMirror({ requests }: Engine): Mirror {
  return new MapMirror<RequestRecord>({
    table: 'requests',
    capacity: MAX_RECORDS,
    watch: (onChange) => requests.added.on(onChange),
    get: (id) => requests.records.get(id),
    set: (id, record) => setOrDelete(requests.records, id, record),
  });
}

function repairsMirror({ lessons }: Engine): Mirror {
  return new MapMirror<Lesson[]>({
    table: 'repairs',
    capacity: MAX_LEARNING_KEYS,
    watch: (onChange) => lessons.changed.on(onChange),
    get: (key) => lessons.byKey.get(key),
    set: (key, learnt) => setOrDelete(lessons.byKey, key, learnt),
  });
}

function modelListsMirror({ discovery }: Engine, scope: string): Mirror {
  return new MapMirror<[string, ModelFacts][]>({
    table: 'model_lists',
    capacity: MAX_LISTINGS,
    scope,
    watch: (onChange) => discovery.fetched.on(onChange),
    get: (fingerprint) => [...(discovery.listings.get(fingerprint) ?? [])],
    set: (fingerprint, models) => discovery.remember(fingerprint, new Map(models)),
  });
}

/** `scope` names this process among those that share a store. Each measures and judges targets for itself. */
export function engineMirrors(engine: Engine, scope: string): Mirror[] {
  return [
    statisticsMirror(engine, scope),
    breakersMirror(engine, scope),
    sightingsMirror(engine, scope),
    holdsMirror(engine),
    requestsMirror(engine),
    repairsMirror(engine),
    modelListsMirror(engine, scope),
    new SpendMirror(engine.health.spend, engine.clock),
    signaturesMirror(engine, 'issued', 'issued_seals', MAX_ISSUED_SIGNATURES),
    signaturesMirror(engine, 'kept', 'kept_calls', MAX_KEPT_CALLS),
  ];
}
