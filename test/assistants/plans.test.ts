// The plans' services are scripted, and the sign-ins made up.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { readFileCall, startAssistant } from '../support/assistants';
import { CLI } from '../support/cli';
import {
  CHATGPT_TOKEN,
  CLAUDE_TOKEN,
  chatGptLimit,
  claudeLimitHeaders,
  filesHolding,
  signInClaude,
  signInCodex,
} from '../support/plans';
import { replies, startProvider } from '../support/scripted-provider';
import { startStrictProvider, toolResultsOf } from '../support/strict';
import { longLivedSession, terminalSession } from './support/claude-sessions';
import { chainOf, openDesk, provider } from './support/desk';
import { callAsOffered, expectAnswer, onTurns } from './support/scripts';

/** The reset may pass during the tool loop, which must end on the agent all the same. */
const RESET_SECONDS = 2;
const SUMMARY = 'SUMMARY-OF-THE-WORK';

async function vendor(flavour, token) {
  const started = await startStrictProvider(flavour, { keys: [token] });
  onTestFinished(() => started.close());
  return started;
}

function wordsIn(body) {
  return toolResultsOf(body).flatMap((result) => result.match(/(?<=WORD-)\w+/g) ?? []);
}

/** Reads that note, and answers once it has both. */
function readsNote(read, note) {
  return onTurns(({ body }) => {
    if (wordsIn(body).length === 2) return { text: `The words are ${wordsIn(body).join(' and ')}.` };
    return { reasoning: 'The note will say.', calls: [callAsOffered(body, read(note))] };
  });
}

/** It takes neither the next turn nor a summary of the whole conversation. */
function hasSmallWindow(overflow) {
  return ({ text, body }) => {
    if (text.includes(SUMMARY)) return { text: 'Finished after compacting.' };
    if (text.includes('EARLY-WORK')) return { fail: 400, message: overflow };
    return { text: /summar/i.test(JSON.stringify(body.messages.slice(-2))) ? SUMMARY : 'Not compacted.' };
  };
}

function expectNoSignIn(desk, fallback, token) {
  expect(fallback.requests.length).toBeGreaterThan(0);
  expect(JSON.stringify([fallback.requests, desk.proxy.output])).not.toContain(token);
  expect(filesHolding(join(desk.home, '.turnout'), [token])).toEqual([]);
}

/** Claude Code's plan asks for one note, and is then at its limit. */
async function claudeOnItsPlan(fallback, openSession, target = {}) {
  const plan = await vendor('anthropic', CLAUDE_TOKEN);
  const desk = await openDesk(chainOf([fallback], target));
  signInClaude(desk.home);
  await desk.connect('claude-code', '--plan');
  const runsOut = () => ({ fail: 429, headers: claudeLimitHeaders(Date.now() + RESET_SECONDS * 1000) });
  const reads = readsNote(readFileCall['claude-code'], desk.writeNote('one.txt', 'WORD-heron\n'));
  plan.respond = (request) => (wordsIn(request.body).length === 0 ? reads(request) : runsOut());
  return { plan, desk, session: await openSession(desk, { ANTHROPIC_BASE_URL: plan.url }) };
}

test.each([
  ['behind an editor', longLivedSession],
  ['in a terminal', terminalSession],
])('claude-code %s goes on by itself at its limit, and is back after the reset', async (_where, open) => {
  const fallback = await provider('openai-responses');
  const { plan, desk, session } = await claudeOnItsPlan(fallback, open);
  fallback.respond = readsNote(readFileCall['claude-code'], desk.writeNote('two.txt', 'WORD-otter\n'));

  await session.say('Which words are in the notes?');
  await session.shows('The words are heron and otter.');
  expect(await desk.turnout('status')).toMatch(/Claude plan.*p0\/gpt-5.5/);

  plan.respond = onTurns(({ body }) => ({ text: `The plan has seen ${wordsIn(body).join(' and ')}.` }));
  await session.say('Who is there?');
  await session.shows('The plan has seen heron and otter.');
  expect(await desk.turnout('status')).not.toContain('Claude plan');
  expect(fallback.rejections).toEqual([]);
  await desk.proxy.stop('SIGTERM');
  expectNoSignIn(desk, fallback, CLAUDE_TOKEN);
});

test('claude-code started afresh is on the agent before the reset, and on the plan after it', async () => {
  const fallback = await provider('openai-chat');
  const { plan, desk, session } = await claudeOnItsPlan(fallback, longLivedSession);
  plan.respond = () => ({ fail: 429, headers: claudeLimitHeaders(Date.now() + 3_600_000) });
  await session.say('Say hello.');
  await session.shows('Hello from openai-chat.');
  const env = { ANTHROPIC_BASE_URL: plan.url };
  const start = () => startAssistant['claude-code']({ ...desk, env, prompt: 'Say hello.' });
  expectAnswer(await start(), 'Hello from openai-chat.', [fallback]);

  const record = join(desk.home, '.turnout/claude-plan.json');
  writeFileSync(
    record,
    JSON.stringify({ ...JSON.parse(readFileSync(record, 'utf8')), returnsAt: Date.now() }),
  );
  plan.respond = () => ({ text: 'The plan is here again.' });
  expectAnswer(await start(), 'The plan is here again.', [plan]);
});

test("claude-code compacts when the agent's window is smaller than the plan's", async () => {
  const fallback = await provider('openai-chat');
  const { plan, session } = await claudeOnItsPlan(fallback, longLivedSession, { max_context: 128_000 });
  fallback.respond = hasSmallWindow(
    "This model's maximum context length is 128000 tokens. However, you sent 160000 tokens.",
  );
  const untilLimit = plan.respond;
  plan.respond = onTurns(() => ({ text: 'Noted.' }));
  await session.say(`EARLY-WORK ${'and so on '.repeat(20_000)}`);
  await session.shows('"result":"Noted."');
  plan.respond = untilLimit;

  await session.say('Which words are in the notes?');
  await session.shows('Finished after compacting.');
});

/** Codex's plan answers once, is then at its limit, and answers again when next asked. */
async function codexOnItsPlan(fallback, resetSeconds) {
  const plan = await vendor('openai-responses', CHATGPT_TOKEN);
  const passesOn = async ({ headers: { authorization }, raw, response }) => {
    const answer = await fetch(`${plan.url}/v1/responses`, {
      method: 'POST',
      headers: { authorization },
      body: raw,
    });
    response.writeHead(answer.status).end(await answer.text());
  };
  const service = await startProvider(passesOn, replies(429, chatGptLimit(resetSeconds)), passesOn);
  const desk = await openDesk({ ...chainOf([fallback]), plans: { chatgpt: { base_url: service.origin } } });
  signInCodex(desk.home);
  // These two wait for OpenAI at each start.
  writeFileSync(join(desk.home, '.codex/config.toml'), '[features]\napps = false\nplugins = false\n');
  return { plan, service, desk, start: await desk.connect('codex', '--plan') };
}

test("codex compacts at the next message when the agent's window is smaller than the plan's", async () => {
  const fallback = await provider('anthropic');
  const { start } = await codexOnItsPlan(fallback, 3600);
  fallback.respond = hasSmallWindow('prompt is too long: 160000 tokens > 128000 maximum');
  await start('EARLY-WORK');
  const args = ['resume', '--last'];
  expect((await start('Go on.', { args })).stderr).toContain('ran out of room');
  expectAnswer(await start('Go on.', { args }), 'Finished after compacting.', [fallback]);
});

test('codex goes on at its limit and is back after the reset, within one thread', async () => {
  const fallback = await provider('anthropic');
  const { plan, service, desk, start } = await codexOnItsPlan(fallback, RESET_SECONDS);
  const read = (file) => ({
    name: 'exec',
    arguments: `text((await tools.exec_command(${JSON.stringify(readFileCall.codex(file).arguments)})).output)`,
  });
  plan.respond = readsNote(read, desk.writeNote('one.txt', 'WORD-heron\n'));
  fallback.respond = readsNote(read, desk.writeNote('two.txt', 'WORD-otter\n'));

  expectAnswer(await start('Which words are in the notes?'), 'The words are heron and otter.', [
    plan,
    fallback,
  ]);
  expect([service.requests.length, fallback.requests.length]).toEqual([2, 2]);

  await delay(RESET_SECONDS * 1000);
  plan.respond = () => ({ text: 'The plan is here again.' });
  const resumed = await start('Who is there?', { args: ['resume', '--last'] });
  expectAnswer(resumed, 'The plan is here again.', [plan]);
  expect(wordsIn(plan.requests.at(-1).body)).toEqual(['heron', 'otter']);
  expect(plan.requests.at(-1).text).toContain(plan.issued[0]);
  await desk.proxy.stop('SIGTERM');
  expectNoSignIn(desk, fallback, CHATGPT_TOKEN);
});

test("codex works in spite of the user's own entry, and its threads resume as connect and disconnect say", async () => {
  const [own, model] = [await provider('openai-responses'), await provider('anthropic')];
  const desk = await openDesk(chainOf([model]));
  const settings = `model_provider = "work"
[model_providers.work]
name = "Work"
base_url = "${own.url}/v1"
experimental_bearer_token = "${own.keys[0]}"
[model_providers.turnout]
name = "By hand"
env_key = "NOT_SET_HERE"
`;
  const path = join(desk.home, '.codex/config.toml');
  mkdirSync(join(desk.home, '.codex'));
  writeFileSync(path, settings);
  const threadOf = (run) => /session id: (\S+)/.exec(run.stderr)[1];
  const earlier = threadOf(await startAssistant.codex({ ...desk, prompt: 'Say hello.' }));

  const start = await desk.connect('codex');
  const meanwhile = await start('Say hello.');
  expectAnswer(meanwhile, 'Hello from anthropic.', [model]);
  const args = ['resume', earlier, '-c', 'model_provider=work', '-m', own.model];
  expectAnswer(await start('Again.', { args }), 'Hello from openai-responses.', []);

  await desk.turnout('disconnect', 'codex', '--yes');
  expect(readFileSync(path, 'utf8')).toContain('env_key = "NOT_SET_HERE"');
  const through = [process.execPath, CLI, 'run', 'codex', '--'];
  const resumed = await start('Again.', { through, args: ['resume', threadOf(meanwhile)] });
  expectAnswer(resumed, 'Hello from anthropic.', [model]);
});
