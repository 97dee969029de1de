import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Breaker } from '../../src/health/breaker.ts';

const CAUSE = { kind: 'outage', reason: 'Down' } as const;

const policies = fc.record({
  failureThreshold: fc.integer({ min: 1, max: 4 }),
  cooldownMs: fc.integer({ min: 1, max: 20 }),
  cooldownMultiplier: fc.integer({ min: 1, max: 5 }),
  maxCooldownMs: fc.integer({ min: 20, max: 100 }),
  probeCount: fc.integer({ min: 1, max: 3 }),
});

const steps = fc.array(
  fc.record({
    action: fc.constantFrom(
      'admit',
      'admit',
      'admit',
      'succeed',
      'fail',
      'fail',
      'trip',
      'release',
      'wait',
      'wait',
      'hold',
    ),
    amount: fc.nat(60),
  }),
  { maxLength: 200, size: 'max' },
);

/** The state table from the manual, written a second way: each change of state starts a new era. */
function createModel(policy) {
  const model = { state: 'closed', era: 0, failures: 0, successes: 0, openings: 0, until: 0, enter, settle };
  function enter(state, until = 0) {
    Object.assign(model, { state, until, era: model.era + 1, failures: 0, successes: 0 });
    if (state === 'closed') model.openings = 0;
  }
  function settle(action, now) {
    if (action === 'succeed') {
      model.failures = 0;
      if (model.state === 'half_open' && ++model.successes === policy.probeCount) enter('closed');
    } else if (
      action === 'trip' ||
      model.state === 'half_open' ||
      ++model.failures === policy.failureThreshold
    ) {
      const cooldown = policy.cooldownMs * policy.cooldownMultiplier ** model.openings++;
      enter('open', now + Math.min(cooldown, policy.maxCooldownMs));
    }
  }
  return model;
}

it('follows the state table whatever order attempts start and end in', () => {
  const statesSeen = new Set();
  const property = fc.property(policies, steps, (policy, script) => {
    const breaker = new Breaker();
    const model = createModel(policy);
    const inFlight = [];
    let now = 0;
    for (const { action, amount } of script) {
      if (action === 'wait') {
        now += amount;
      } else if (action === 'hold') {
        breaker.forceOpen(now + amount, CAUSE);
        model.enter('force_open', now + amount);
      } else if (action === 'admit') {
        const probes = model.successes + inFlight.filter(({ era }) => era === model.era).length;
        const permit = breaker.admit(policy, now);
        expect(permit !== undefined).toBe(
          model.state === 'closed' || (model.state === 'half_open' && probes < policy.probeCount),
        );
        if (permit) inFlight.push({ permit, era: model.era });
      } else if (inFlight.length > 0) {
        const [{ permit, era }] = inFlight.splice(amount % inFlight.length, 1);
        if (action === 'succeed') breaker.succeed(permit, policy);
        else if (action === 'release') breaker.release(permit);
        else breaker[action](permit, CAUSE, policy, now);
        if (era === model.era && action !== 'release') model.settle(action, now);
      }
      const isResting = model.state === 'open' || model.state === 'force_open';
      if (isResting && now >= model.until) model.enter('half_open');
      const state = breaker.current(now);
      expect([state.name, 'until' in state ? state.until : 0]).toEqual([model.state, model.until]);
      statesSeen.add(state.name);
    }
  });
  fc.assert(property, { seed: 8876, numRuns: 300 });
  expect(statesSeen).toEqual(new Set(['closed', 'open', 'half_open', 'force_open']));
});

it("keeps the user's hold from an older store against a late rate limit", () => {
  const cause = { kind: 'manual', reason: 'Held open by you', quietUntil: 1000 } as const;
  const breaker = new Breaker({ name: 'force_open', until: 1000, cause, openings: 0 });
  breaker.forceOpen(10, { kind: 'rate_limit', reason: 'Rate limited' });
  expect([breaker.current(999).name, breaker.current(1000).name]).toEqual(['paused', 'half_open']);
});
