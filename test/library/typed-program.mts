// Uses nothing but the package and Node, so it also runs wherever the packed library is installed.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { BatchError, type ChatResult, createRouter, ProviderError, type StreamEvent } from 'turnout-llm';

interface Body {
  messages: { content: string }[];
  stream?: boolean;
  reasoning_effort?: string;
  tools?: object[];
  response_format?: object;
}

function messageFor({ tools, response_format }: Body): object {
  const call = {
    id: 'call_1',
    type: 'function',
    function: { name: 'weather', arguments: '{"city":"Oslo"}' },
  };
  return tools ? { tool_calls: [call] } : { content: response_format ? '{"age":3}' : 'Hello' };
}

const provider = createServer(async (request, response) => {
  if (request.method === 'GET') return void response.writeHead(404).end();
  const body = (await json(request)) as Body;
  const usage = { prompt_tokens: 5, completion_tokens: 2 };
  if (body.messages[0]?.content === 'bad')
    return void response.writeHead(400).end('{"error":{"message":"No."}}');
  if (!body.stream) {
    const choice = { message: { role: 'assistant', ...messageFor(body) }, finish_reason: 'stop' };
    return void response.end(JSON.stringify({ choices: [choice], usage }));
  }
  const delta = { reasoning_content: `Effort ${body.reasoning_effort}`, content: 'Hello' };
  response.end(
    `data: ${JSON.stringify({ choices: [{ delta, finish_reason: 'stop' }], usage })}\n\ndata: [DONE]\n\n`,
  );
});
await once(provider.listen(0, '127.0.0.1'), 'listening');

const config = {
  providers: { work: { base_url: `http://127.0.0.1:${(provider.address() as AddressInfo).port}/v1` } },
  agents: { build: { strategy: 'fallback', models: ['work/m'] } },
};
const router = await createRouter(config);
const chat = router.agent('build');

const answer: ChatResult = await chat.invoke([{ role: 'user', content: 'Hi' }]);
assert.deepEqual([answer.text, answer.target, answer.usage?.inputTokens], ['Hello', 'work/m', 5]);

const events: StreamEvent[] = [];
for await (const event of chat.stream('Hi', { reasoningEffort: 'high' })) events.push(event);
assert.deepEqual(events[0], { type: 'reasoning', text: 'Effort high' });
assert.equal(events.map(({ type }) => type).join(), 'reasoning,text,usage,finish');

const failure: unknown = await chat.batch(['one', 'bad', 'three']).catch((error) => error);
assert.ok(failure instanceof BatchError && failure.cause instanceof ProviderError);
assert.deepEqual(failure.results.map(Boolean), [true, false, true]);

const { toolCalls } = await chat
  .bindTools([{ type: 'function', function: { name: 'weather' } }])
  .invoke('Hi');
assert.equal(toolCalls[0]?.input?.city, 'Oslo');

const person = chat.withStructuredOutput<{ age: number }>({ type: 'object', required: ['age'] });
assert.equal((await person.invoke('Hi')).age, 3);

// @ts-expect-error The config's types are real: `models` is a list.
await assert.rejects(createRouter({ agents: { build: { models: 'work/m' } } }));

await router.close();
await router.close();
provider.close();
console.log('All steps passed.');
