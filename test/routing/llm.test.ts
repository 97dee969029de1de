import { describe, expect, it } from 'vitest';
import { MINUTE } from '../../src/base/clock';
import { assistant, createRig, target, toolRound, user } from './rig';

const question = { messages: [user('Prove the theorem')] };

function routedRig(reply, keys = {}) {
  const models = ['a/m', target('b', { description: 'Good at proofs' }), 'c/m'];
  const rig = createRig(
    { strategy: 'llm', router_model: 'router/small', models, ...keys },
    { max_retries: 2 },
  );
  rig.replies.router = reply;
  return { ...rig, questions: () => rig.received.filter(({ provider }) => provider === 'router') };
}

describe('llm', () => {
  it('shows the router the descriptions and the start of the last user message, and follows its pick', async () => {
    const rig = routedRig({ text: 'b/m' });
    const last = [
      { type: 'text', text: '<system-reminder>noise</system-reminder>' },
      { type: 'text', text: `Prove it ${'x'.repeat(5000)} the end` },
    ];
    const { by, record } = await rig.send({ messages: [user('earlier'), assistant('ok'), user(last)] });
    expect([by, record.reason]).toEqual(['b', 'The router model picked it']);
    expect(rig.questions()[0].body).toMatch(/b\/m: Good at proofs.*Prove it/);
    expect(rig.questions()[0].body).not.toMatch(/earlier|noise|the end/);
  });

  it.each([
    ['`c/m`.', 'c'],
    ['<think>a/m or b/m?</think>\nI would use C/M.', 'c'],
    ['b/m or c/m', 'a'],
    ['b/m-large', 'a'],
    ['router/small', 'a'],
  ])('reads %j', async (text, expected) => {
    expect((await routedRig({ text }).send()).by).toBe(expected);
  });

  it('shares one call among concurrent misses, and keeps the pick for five minutes', async () => {
    const rig = routedRig({ text: 'c/m' });
    const answers = await rig.clock.run(Promise.all([rig.start(question), rig.start(question)]));
    expect(answers.map(({ by }) => by)).toEqual(['c', 'c']);
    await rig.pass(4 * MINUTE);
    expect([rig.order(question), (await rig.send(question)).by]).toEqual(['cab', 'c']);
    expect(rig.questions()).toHaveLength(1);
    await rig.pass(MINUTE);
    await rig.send(question);
    expect(rig.questions()).toHaveLength(2);
  });

  it('lets one waiting client leave without harm to the other', async () => {
    const rig = routedRig({ text: 'c/m', waitMs: 1000 });
    const client = new AbortController();
    rig.clock.after(10, () => client.abort());
    const both = Promise.all([rig.start(question, client.signal), rig.start(question)]);
    const [left, stayed] = await rig.clock.run(both);
    expect([left.outcome, left.record.duration_ms, stayed.by]).toEqual(['cancelled', 10, 'c']);
  });

  it('goes as listed, with no retry, when the router is dead', async () => {
    const rig = routedRig({ status: 500 });
    expect(await rig.sendMany(8)).toBe('aaaaaaaa');
    expect(rig.questions()).toHaveLength(8);
  });

  it('stops waiting for a router that hangs, and asks it again later', async () => {
    const rig = routedRig({ waitMs: Infinity });
    const durations = [];
    for (let sent = 0; sent < 3; sent++) durations.push((await rig.send()).record.duration_ms);
    expect(durations).toEqual([3100, 3100, 100]);
    rig.replies.router = { text: 'b/m' };
    await rig.pass(MINUTE);
    expect((await rig.send()).by).toBe('b');
  });

  it.each(['nobody/offers-this', 'work'])('survives %s as its router model', async (router_model) => {
    expect((await routedRig({}, { router_model }).send()).by).toBe('a');
  });

  it('asks nothing inside a tool loop, or to explain', async () => {
    const rig = routedRig({ text: 'b/m' });
    rig.explain(question);
    expect(rig.questions()).toHaveLength(0);
    await rig.send(question);
    await rig.pass(10 * MINUTE);
    expect((await rig.send({ messages: [...question.messages, ...toolRound()] })).by).toBe('b');
    expect(rig.questions()).toHaveLength(1);
  });
});
