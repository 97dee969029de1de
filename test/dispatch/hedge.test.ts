import { describe, expect, it } from 'vitest';
import { createRig } from '../routing/rig';

function hedged(replies, agent = {}) {
  const rig = createRig({ hedge_after_ms: 1000, failure_threshold: 1, ...agent });
  Object.assign(rig.replies, replies);
  return rig;
}

const timeline = ({ attempts }) =>
  attempts.map(
    ({ target, outcome, start_ms, duration_ms }) => `${target} ${start_ms}+${duration_ms} ${outcome}`,
  );

describe('hedge_after_ms', () => {
  it('starts nothing more when the first token is on time, however long the answer', async () => {
    const { record } = await hedged({ a: { waitMs: 900, writingMs: 5000 } }).send();
    expect(timeline(record)).toEqual(['a/m 0+5900 success']);
  });

  it('cancels the loser at the first token, and does not blame it', async () => {
    const rig = hedged({ a: { waitMs: 9000 }, b: { waitMs: 200, writingMs: 3000 } });
    const { record, text } = await rig.send();
    expect(text).toBe('from b');
    expect(timeline(record)).toEqual(['a/m 0+1200 cancelled', 'b/m 1000+3200 success']);
    expect(record.reason).toContain('a/m (Another target answered first)');
    expect(rig.engine.statistics.targets.get('a/m').counters).toMatchObject({ errors: 0, cancelled: 1 });
    expect(rig.standing().condition).toBe('ok');
  });

  it('lets the late target win after all', async () => {
    const { record, text } = await hedged({
      a: { waitMs: 2500 },
      b: { waitMs: 9000 },
      c: { waitMs: 9000 },
    }).send();
    expect(text).toBe('from a');
    expect(timeline(record)).toEqual([
      'a/m 0+2500 success',
      'b/m 1000+1500 cancelled',
      'c/m 2000+500 cancelled',
    ]);
  });

  it('delivers one answer when both first tokens come at once', async () => {
    expect((await hedged({ a: { waitMs: 1100 }, b: { waitMs: 100 } }).send()).text).toBe('from a');
  });

  it('goes on at once after a failure', async () => {
    const { record } = await hedged({ a: { waitMs: 9000 }, b: { status: 500 } }).send();
    expect(timeline(record)).toEqual(['a/m 0+1200 cancelled', 'b/m 1000+100 outage', 'c/m 1100+100 success']);
  });

  it("does not let the hedge's rejection end an attempt that goes on to answer", async () => {
    expect((await hedged({ a: { waitMs: 3000 }, b: { status: 400 }, c: { status: 400 } }).send()).text).toBe(
      'from a',
    );
  });

  it('returns a rejection that nothing overrules', async () => {
    const rig = hedged({ a: { status: 400 }, b: { status: 422 }, c: { status: 422 } });
    expect((await rig.send()).outcome).toMatchObject({ status: 400 });
    expect(rig.received).toHaveLength(3);
  });

  it('never splices a second answer onto a broken one', async () => {
    const { outcome, text } = await hedged({
      a: { waitMs: 9000 },
      b: { breaks: true, writingMs: 5000 },
    }).send();
    expect([outcome.status, text]).toEqual([503, 'from b']);
  });

  it('closes every attempt when the client leaves', async () => {
    const rig = hedged({ a: { waitMs: 9000 }, b: { waitMs: 9000 } });
    const client = new AbortController();
    rig.clock.after(1500, () => client.abort());
    const { outcome, record } = await rig.clock.run(rig.start({}, client.signal));
    expect(outcome).toBe('cancelled');
    expect(timeline(record)).toEqual(['a/m 0+1500 cancelled', 'b/m 1000+500 cancelled']);
    expect(rig.engine.statistics.recent.inFlight('a/m')).toBe(0);
  });
});

describe('delivery: whole', () => {
  it('hides a break in the middle of an answer', async () => {
    const rig = createRig({ delivery: 'whole' });
    rig.replies.a = { breaks: true, writingMs: 500 };
    expect(await rig.send()).toMatchObject({ outcome: 'answered', text: 'from b' });
  });

  it('goes back to the loser of a hedge when the winner breaks', async () => {
    const agent = { delivery: 'whole', models: ['a/m', 'b/m'] };
    const { record, text } = await hedged(
      { a: { waitMs: 2000 }, b: { breaks: true, writingMs: 300 } },
      agent,
    ).send();
    expect(text).toBe('from a');
    expect(timeline(record)).toEqual([
      'a/m 0+1100 cancelled',
      'b/m 1000+400 outage',
      'a/m 1400+2000 success',
    ]);
  });
});
