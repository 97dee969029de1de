// What must hold at both real servers.
import { describe, expect, it } from 'vitest';
import { openDesk } from '../assistants/support/desk.ts';
import { startDialogue } from '../support/clients/dialogue.ts';
import { PROTOCOLS } from '../support/clients/types.ts';
import { CLIENT_KEY } from '../support/harness.ts';
import { shared } from '../support/lifetime.ts';
import { asking, configOf, digits, startProxyFor, WEATHER_TOOL } from './support/proxy.ts';
import { GREETING, MARK, SAW_MARK, THOUGHT } from './support/scripts.ts';
import { startLlama, startOllama } from './support/servers.ts';

const START = { llama: startLlama, ollama: startOllama };
const running = shared(async () => ({
  llama: await startLlama(),
  ollama: await startOllama(['tiny', 'tiny-8k']),
}));

describe.each([
  ['llama', 'ollama'],
  ['ollama', 'llama'],
])('%s', (name, other) => {
  const alone = () => ({ [name]: running()[name] });

  describe.each(PROTOCOLS)('with the SDK of %s', (protocol) => {
    it.each([true, false])('answers two turns, streaming: %s', async (stream) => {
      const { client } = await startProxyFor(alone());
      const dialogue = startDialogue(protocol, { ...client, stream, question: 'Hello' });
      const first = await dialogue.ask();
      expect(first).toMatchObject({ text: GREETING, finish: 'stop' });
      expect(first.reasoning.trim()).toBe(THOUGHT);
      expect(first.output_tokens).toBeGreaterThan(0);
      expect((await dialogue.say(MARK).ask()).text).toBe(SAW_MARK);
    });

    it(`hands a tool loop to ${other}`, async () => {
      const { client } = await startProxyFor(running());
      const dialogue = startDialogue(protocol, {
        ...client,
        stream: true,
        question: 'Paris?',
        tools: [WEATHER_TOOL],
      });
      const { tool_calls } = await dialogue.ask({ model: `${name}/tiny` });
      expect(tool_calls).toMatchObject([{ name: 'get_weather', arguments: { city: 'Paris' } }]);
      expect((await dialogue.answerCalls(MARK).ask({ model: `${other}/tiny` })).text).toBe(SAW_MARK);
    });
  });

  it(`killed in mid-answer ends it with an error, and ${other} takes the retry`, async () => {
    const doomed = await START[name]();
    const proxy = await startProxyFor({ doomed, spare: running()[other] });
    const body = { model: 'auto', stream: true, max_tokens: 60_000, ...asking('@forever') };
    const response = await fetch(`${proxy.url}/v1/messages`, {
      method: 'POST',
      headers: { 'x-api-key': CLIENT_KEY },
      body: JSON.stringify(body),
    });
    let text = '';
    for await (const piece of response.body.pipeThrough(new TextDecoderStream())) {
      text += piece;
      if (text.includes('tock')) doomed.kill();
    }
    expect(text).toContain('event: error');
    expect(text).not.toContain('message_stop');
    const retry = await proxy.call('POST', '/v1/messages', { ...body, max_tokens: 20 });
    expect([retry.status, retry.headers.get('x-turnout-target')]).toEqual([200, 'spare/tiny']);
  });

  it('tells the client to compact a conversation that its model cannot hold, and is not blamed', async () => {
    const server = name === 'llama' ? await startLlama({ context: 8192 }) : running().ollama;
    const proxy = await startProxyFor({ server }, name === 'llama' ? 'tiny' : 'tiny-8k');
    const { status, body } = await proxy.call('POST', '/v1/messages', {
      model: 'auto',
      max_tokens: 100,
      ...asking(digits(9000)),
    });
    expect([status, body.error.message]).toEqual([
      400,
      expect.stringMatching(/prompt is too long: \d+ tokens > 8192/),
    ]);
    expect(Object.values(await proxy.breakers())).toEqual(['closed']);
  });

  it.each([
    ['claude-code', '@claude'],
    ['codex', '@codex'],
  ])('lets the real %s read a file', async (assistant, cue) => {
    const desk = await openDesk(configOf(alone()));
    desk.writeNote('note.txt', `${MARK}\n`);
    const start = await desk.connect(assistant);
    expect(await start(`${cue} Read the note.`, { timeoutMs: 200_000 })).toMatchObject({
      code: 0,
      stdout: expect.stringContaining(SAW_MARK),
    });
  });
});
