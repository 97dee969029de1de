import { describe, expect, it } from 'vitest';
import { MINUTE } from '../../src/base/clock';
import { assistant, createRig, toolRound, user } from './rig';

const opening = { messages: [user('Fix the build')] };
const inLoop = { messages: [...opening.messages, ...toolRound()] };
const nextMessage = { messages: [...inLoop.messages, assistant('Done'), user('Now the tests')] };

describe('sticky', () => {
  it('routes a request with no assistant turn freely', async () => {
    expect(await createRig({ strategy: 'round-robin' }).sendMany(4, opening)).toBe('abca');
  });

  it('stays through a tool loop however long it takes, without using up turns', async () => {
    const rig = createRig({ strategy: 'round-robin' });
    await rig.send(opening);
    await rig.pass(30 * MINUTE);
    expect(await rig.sendMany(2, inLoop)).toBe('aa');
    expect(await rig.sendMany(1)).toBe('b');
  });

  it('stays at the next message only while the cache is warm', async () => {
    const rig = createRig({ strategy: 'round-robin' });
    await rig.send(opening);
    await rig.pass(4 * MINUTE);
    expect((await rig.send(nextMessage)).record.reason).toBe('Sticky: its prompt cache is warm');
    await rig.pass(6 * MINUTE);
    expect((await rig.send(nextMessage)).by).toBe('b');
  });

  it.each(['fallback', 'rules'])(
    'under %s, finishes the loop on the stand-in and then goes back',
    async (strategy) => {
      const rig = createRig({ strategy });
      rig.replies.a = { status: 500 };
      await rig.send(opening);
      rig.replies.a = {};
      expect((await rig.send(inLoop)).by).toBe('b');
      expect((await rig.send(nextMessage)).by).toBe('a');
    },
  );

  it('lets go of a target that is out, and stays with the new one', async () => {
    const rig = createRig();
    await rig.send(opening);
    rig.holdOpen('a');
    expect((await rig.send(inLoop)).by).toBe('b');
    rig.engine.health.resetAll();
    expect((await rig.send(inLoop)).by).toBe('b');
  });

  it('can be turned off', async () => {
    expect(await createRig({ strategy: 'round-robin', sticky: false }).sendMany(3, inLoop)).toBe('abc');
  });

  it.each(['x-claude-code-session-id', 'session-id', 'x-session-id'])(
    'tells sessions apart by %s',
    async (name) => {
      const rig = createRig({ strategy: 'round-robin' });
      const send = async (session, body) => (await rig.send({ ...body, headers: { [name]: session } })).by;
      expect([await send('one', opening), await send('two', opening)]).toEqual(['a', 'b']);
      expect([await send('two', inLoop), await send('one', inLoop)]).toEqual(['b', 'a']);
      const trimmed = { messages: [user('A summary'), ...toolRound()] };
      expect(await send('one', trimmed)).toBe('a');
    },
  );

  it("is not moved by its session's side request", async () => {
    const rig = createRig({ strategy: 'round-robin' });
    const headers = { 'x-session-id': 'one' };
    await rig.send({ ...opening, headers });
    expect((await rig.send({ messages: [user('Write a title')], headers })).by).toBe('b');
    expect((await rig.send({ ...inLoop, headers })).by).toBe('a');
  });

  it('forgets the oldest of very many conversations', async () => {
    const rig = createRig({ strategy: 'round-robin' });
    await rig.send(opening);
    expect(rig.explain(inLoop).order[0].reason).toMatch(/^Sticky/);
    for (let batch = 0; batch < 50; batch++) {
      await rig.clock.run(Promise.all(Array.from({ length: 100 }, () => rig.start())));
    }
    expect(rig.explain(inLoop).order[0].reason).toBe('Its turn');
  });
});

describe('a broken stream', () => {
  it.each([true, false])(
    'is retried elsewhere, with sticky %s, and other conversations stay',
    async (sticky) => {
      const rig = createRig({ sticky });
      await rig.send(opening);
      rig.replies.a = { breaks: true };
      expect((await rig.send(inLoop)).outcome).toMatchObject({ status: 503 });
      rig.replies.a = {};
      expect([rig.order(inLoop), rig.order()]).toEqual(['bca', 'abc']);
      expect((await rig.send(inLoop)).by).toBe('b');
      expect((await rig.send(nextMessage)).by).toBe('a');
    },
  );
});
