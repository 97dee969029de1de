import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { MARKS, plots } from '../../support/conversations/plot.ts';
import { tell } from '../../support/conversations/tell.ts';
import { fails, replies, says, startChain, startProvider, startTestProxy } from '../../support/harness.ts';
import { CHAT_ROUTES, providerSettings } from '../../support/replay.ts';
import { toolsOf } from '../../support/strict/index.ts';
import { refusesWhen, startPicky, tool, user } from './picky-provider.ts';

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 120) };

describe('a refusal that names nothing', () => {
  it('moves on, and blames nobody', async () => {
    const { proxy, a } = await startChain(
      { a: fails(400, 'Nein.'), b: says('From b') },
      { agent: { failure_threshold: 1 } },
    );
    expect((await proxy.chat()).text).toContain('From b');
    expect([a.requests.length, (await proxy.breakers())['build:a:m']]).toEqual([1, 'closed']);
  });

  it('has a reference to a tool as text, and the deferred tool on offer', async () => {
    const { send } = await startPicky(({ raw }) => /tool_reference|defer_loading/.test(raw), '', {
      protocol: 'anthropic',
    });
    const schema = { type: 'object', properties: {} };
    const mark = { cache_control: { type: 'ephemeral' } };
    const { sent } = await send({
      max_tokens: 4000,
      thinking: { type: 'adaptive' },
      tools: [
        { name: 'search', input_schema: schema, ...mark },
        { name: 'deploy', input_schema: schema, defer_loading: true },
      ],
      messages: [
        user(),
        { role: 'assistant', content: [{ type: 'tool_use', id: 'toolu_1', name: 'search', input: {} }] },
        user([
          {
            type: 'tool_result',
            tool_use_id: 'toolu_1',
            content: [{ type: 'tool_reference', tool_name: 'deploy' }],
            ...mark,
          },
        ]),
      ],
    });
    expect(sent).toHaveLength(2);
    expect(sent[1]).toMatchObject({ thinking: { type: 'adaptive' }, tools: [mark, { name: 'deploy' }] });
    expect(sent[1].messages[2].content).toMatchObject([
      { content: [{ type: 'text', text: 'The tool deploy is now available.' }], ...mark },
    ]);
  });

  it('teaches only the form that worked, and not those tried on the way', async () => {
    const { send, learnt } = await startPicky(({ body }) => body.messages[1].role === 'system', 'Nein.');
    const system = { role: 'system', content: 'Be brief.' };
    const request = {
      messages: [system, system, user()],
      future: true,
      tools: [tool({ id: { type: 'string', pattern: 'a' } })],
    };
    expect((await send(request)).sent).toHaveLength(4);
    expect(await learnt()).toEqual(['one leading system message']);
    expect((await send(request)).sent).toMatchObject([{ future: true, tools: request.tools }]);
  });

  it('does not cost an extension that comes without the others', async () => {
    const { send } = await startPicky(({ body }) => body.bad, 'Nein.');
    await send({ bad: true, good: true });
    expect((await send({ bad: true, good: true })).sent).toHaveLength(1);
    expect((await send({ good: true })).sent).toMatchObject([{ good: true }]);
  });

  it('keeps what decides who may see and store the prompt', async () => {
    const { send } = await startPicky(() => true, 'Nein.');
    const kept = { store: false, provider: { data_collection: 'deny' }, reasoning: { effort: 'high' } };
    const { sent } = await send({ ...kept, future: true });
    expect(sent).toMatchObject([kept, kept]);
  });

  it('gives the client the first refusal whole when nothing helps', async () => {
    const first = {
      type: 'error',
      error: { type: 'odd_error', message: 'First. '.repeat(500), details: { error_code: 'odd' } },
      request_id: 'req_1',
    };
    const { proxy } = await startChain(
      { a: [replies(422, first), fails(400, 'Second.')], b: fails(400, 'Third.') },
      { providers: { a: { protocol: 'anthropic' } } },
    );
    const answer = await proxy.call('POST', '/v1/messages', {
      model: 'auto',
      max_tokens: 32_000,
      messages: [user()],
    });
    expect(answer).toMatchObject({ status: 422, body: first });
  });

  it('goes straight back under on_rejection "return", which keeps the named repairs', async () => {
    const agent = { on_rejection: 'return' };
    const named = await startPicky(({ body }) => body.seed, 'seed?', { agent });
    expect((await named.send({ seed: 7 })).status).toBe(200);
    const unnamed = await startPicky(({ body }) => body.future, 'Nein.', { agent });
    expect(await unnamed.send({ future: true })).toMatchObject({ status: 400, sent: [{ future: true }] });
  });
});

const historyOf = (body) => body.messages ?? body.input;
const isSystem = ({ role }) => role === 'system' || role === 'developer';
const limitOf = (body) =>
  body.max_tokens ?? body.max_completion_tokens ?? body.max_output_tokens ?? body.options?.num_predict;
const isUserText = (message) => message?.role === 'user' && !JSON.stringify(message).includes('tool_result');

/** Some form of any request is without each of these, but for the last two. */
const FEATURES = {
  'an unknown field': ({ body }) => 'x_future' in body,
  'a beta flag': ({ headers }) => headers['anthropic-beta'],
  'a tool that is no function': ({ body }) =>
    body.tools?.some(({ type }) => type === 'custom' || type === 'namespace'),
  'a rich schema': ({ body }) =>
    /"(\$ref|format|propertyNames|oneOf)"/.test(JSON.stringify(body.tools ?? [])),
  'a second or late system message': ({ body }) => historyOf(body).slice(1).some(isSystem),
  'the user twice in a row': ({ body }) =>
    historyOf(body).some((message, at, all) => isUserText(message) && isUserText(all[at - 1])),
  'a high output limit': ({ body }) => limitOf(body) > 4096,
  'an image': ({ raw }) => /"(image_url|image|images)"/.test(raw),
  nothing: () => false,
  everything: () => true,
};

it('any conversation is answered, whatever a provider refuses in meaningless words', async () => {
  const protocol = fc.constantFrom('openai-chat', 'openai-responses', 'anthropic', 'ollama');
  const target = fc.record({
    protocol,
    feature: fc.constantFrom(...Object.keys(FEATURES)),
    status: fc.constantFrom(400, 409, 422),
    words: fc.constantFrom('', 'Nein.', 'ошибка 0x1F', 'リクエストが不正です', 'blorp wibble'),
  });
  const servers = [await startProvider(), await startProvider()];
  const names = ['openai-chat', 'openai-responses', 'anthropic', 'ollama'];
  const proxy = await startTestProxy({
    providers: Object.fromEntries(
      servers.flatMap(({ origin }, at) =>
        names.map((name) => [`${name}-${at}`, providerSettings(name, origin)]),
      ),
    ),
    agents: Object.fromEntries(
      names.flatMap((one) =>
        names.map((other) => [`${one}.${other}`, { models: [`${one}-0/m`, `${other}-1/m`] }]),
      ),
    ),
    governance: { failure_threshold: 1 },
  });

  const property = fc.asyncProperty(
    protocol,
    plots(),
    fc.tuple(target, target),
    async (client, plot, targets) => {
      for (const [at, { protocol, feature, status, words }] of targets.entries()) {
        servers[at].requests.length = 0;
        servers[at].script = [refusesWhen(FEATURES[feature], fails(status, words), protocol)];
      }
      await proxy.admin('POST', '/admin/repairs/reset');
      const model = targets.map(({ protocol }) => protocol).join('.');
      const request = { ...tell(client, { ...plot, stream: false, maxTokens: 32_000 }), model, x_future: 1 };
      const answer = await proxy.call('POST', CHAT_ROUTES[client], request, {
        'anthropic-beta': 'future-2027',
      });

      const canBeTaken = targets.some(({ feature }) => feature !== 'everything');
      expect(answer.status, answer.text).toBe(canBeTaken ? 200 : targets[0].status);
      for (const { requests } of servers) {
        expect(requests.length).toBeLessThanOrEqual(6);
        for (const { raw, body } of requests) {
          const leftOut = raw.includes('was left out') ? plot.steps.map((step) => step.image) : [];
          const marksIn = (text: string) =>
            text
              .match(MARKS)
              ?.filter((mark) => !leftOut.includes(mark))
              .sort();
          expect(marksIn(raw)).toEqual(marksIn(JSON.stringify(request)));
          if (plot.choice !== 'none' && plot.choice !== 'first')
            expect(toolsOf(body)).toHaveLength(plot.tools.length);
        }
      }
      const { repairs } = (await proxy.admin('GET', '/admin/repairs')).body;
      for (const { target } of repairs) expect(target).toBe(answer.headers.get('x-turnout-target'));
      expect(Object.values(await proxy.breakers())).not.toContain('open');
    },
  );
  await fc.assert(property, RUNS);
});
