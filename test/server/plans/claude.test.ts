import { expect, test } from 'vitest';
import { CLIENT_KEY, HELLO, says, startChain, startsStream } from '../../support/harness.ts';
import { CLAUDE_TOKEN, filesHolding } from '../../support/plans.ts';

const BETA = { 'anthropic-beta': 'dangerous-tool-use-2026-09-03' };
const REQUEST = {
  model: 'auto',
  max_tokens: 99,
  stream: true,
  messages: HELLO,
  tools: [{ name: 'Bash', input_schema: { type: 'object' } }],
  safeguards: [{ type: 'dangerous_tool_use', classifier_context: { mode: 'auto' } }],
};
const VERDICTS = [
  { type: 'dangerous_tool_use', status: { tool_uses: { toolu_1: { outcome: 'not_flagged' } } } },
];
const EVENTS = [
  {
    type: 'message_start',
    message: { id: 'msg_1', role: 'assistant', content: [], usage: { input_tokens: 1 } },
  },
  {
    type: 'content_block_start',
    index: 0,
    content_block: { type: 'tool_use', id: 'toolu_1', name: 'Bash', input: {} },
  },
  { type: 'content_block_stop', index: 0 },
  {
    type: 'message_delta',
    delta: { stop_reason: 'tool_use', safeguard_results: VERDICTS },
    usage: { output_tokens: 1 },
  },
  { type: 'message_stop' },
];

test.each([
  ['as it streams', {}],
  ['held whole, with a system prompt', { delivery: 'whole', system_prompt: 'Be brief.' }],
])("auto mode's question and Anthropic's verdict pass through, %s", async (_how, agent) => {
  const judges = startsStream(
    ...EVENTS.map((event) => `event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`),
  );
  const { claude, proxy } = await startChain(
    { claude: judges },
    { agent, providers: { claude: { protocol: 'anthropic' } } },
  );
  const { text } = await proxy.call('POST', '/v1/messages', REQUEST, BETA);
  expect(claude.requests).toMatchObject([{ headers: BETA, body: { safeguards: REQUEST.safeguards } }]);
  expect(text).toContain(`"safeguard_results":${JSON.stringify(VERDICTS)}`);
  expect(text).toContain('"id":"toolu_1"');
});

test('another protocol is not asked, and no verdict is made up', async () => {
  const { other, proxy } = await startChain({ other: says('Hello') });
  const { text } = await proxy.call('POST', '/v1/messages', REQUEST, BETA);
  expect(text).toContain('message_stop');
  expect(text + other.requests[0].raw).not.toContain('safeguard');
});

test.each(['key', 'none'])(
  "with auth %s, a Claude plan's sign-in is refused and kept nowhere",
  async (auth) => {
    const { other, proxy } = await startChain({ other: says('Hello') }, { server: { auth } });
    const headers = { authorization: `Bearer ${CLAUDE_TOKEN}`, 'x-turnout-key': CLIENT_KEY };
    const answer = await proxy.call('POST', '/v1/messages', REQUEST, headers);
    expect([answer.status, other.requests]).toEqual([401, []]);
    const { text: records } = await proxy.admin('GET', '/admin/requests');
    await proxy.close();
    expect(answer.text + records + proxy.logs).not.toContain(CLAUDE_TOKEN);
    expect(filesHolding(proxy.home.dir, [CLAUDE_TOKEN])).toEqual([]);
  },
);
