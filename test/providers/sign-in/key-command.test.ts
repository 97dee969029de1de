import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { atOnce, claudeSays } from '../../support/clouds.ts';
import {
  eventually,
  FakeClock,
  fails,
  type Reply,
  replies,
  says,
  startChain,
  startProvider,
  startTestProxy,
  temporaryHome,
} from '../../support/harness.ts';

const MINUTE = 60_000;
const PRINTS_KEY = `console.log(' printed-key-' + fs.readFileSync(log, 'utf8').trim().split('\\n').length)`;

/** A program that notes its process id, and then runs the script. */
function program(script: string, ...args: string[]) {
  const log = join(temporaryHome().dir, 'runs');
  const start = `const log = ${JSON.stringify(log)}; fs.appendFileSync(log, process.pid + '\\n');`;
  const runs = () => (existsSync(log) ? readFileSync(log, 'utf8').split('\n').slice(0, -1).map(Number) : []);
  return { command: [process.execPath, '-e', start + script, ...args], runs };
}

async function startWith(command: string[], reply: Reply = says('Hi'), settings = {}) {
  const clock = new FakeClock();
  const providers = { work: { api_key: undefined, api_key_command: command, ...settings } };
  const chain = await startChain({ work: reply, spare: says('Spare') }, { providers, clock });
  return { ...chain, clock, alone: () => chain.proxy.chat({ model: 'work/m' }) };
}

describe('api_key_command', () => {
  it('runs once for concurrent requests, and once more when its key is refused', async () => {
    const { command, runs } = program(PRINTS_KEY);
    const { work, alone } = await startWith(command);
    await atOnce(alone);
    expect(work.requests.map(({ headers }) => headers.authorization)).toEqual(
      Array(12).fill('Bearer printed-key-1'),
    );
    work.script = [(sent) => (sent.headers.authorization.endsWith('-1') ? fails(401) : says('Hi'))(sent)];
    expect((await atOnce(alone)).map(({ status }) => status)).toEqual(Array(12).fill(200));
    expect(runs()).toHaveLength(2);
  });

  it('runs again when its key is old', async () => {
    const { work, clock, alone } = await startWith(program(PRINTS_KEY).command);
    await alone();
    await clock.advance(61 * MINUTE);
    await alone();
    expect(work.requests[1].headers.authorization).toBe('Bearer printed-key-2');
  });

  it('gets its arguments as written, and its key goes where the protocol wants it', async () => {
    const { command } = program('console.log(encodeURIComponent(process.argv[1]))', ' $HOME; *');
    const { work, alone } = await startWith(command, claudeSays('Hi'), { protocol: 'anthropic' });
    await alone();
    expect(work.requests[0].headers['x-api-key']).toBe('%20%24HOME%3B%20*');
    expect(work.requests[0].headers.authorization).toBeUndefined();
  });

  it.each([
    ['console.log("private"); console.error("private"); process.exit(3)', 'failed with exit code 3'],
    ['console.error("private")', 'printed nothing'],
    ['console.log("private\\nlines")', 'printed more than a key'],
    ['setInterval(() => console.log("private".repeat(9999)))', 'printed far more than a key'],
  ])('that does %s fails over, and says so without its output', async (script, fault) => {
    const { work, proxy, alone } = await startWith(program(script).command);
    expect((await proxy.chat()).headers.get('x-turnout-target')).toBe('spare/m');
    const { status, text, body } = await alone();
    expect(status).toBe(424);
    expect(body.error.message).toContain(`The "api_key_command" ${fault}`);
    expect(text + proxy.logs + (await proxy.admin('GET', '/admin/state')).text).not.toContain('private');
    expect(work.requests).toEqual([]);
  });

  it('that does not exist says so, and asks for no key', async () => {
    const { proxy, alone } = await startWith(['no-such-program']);
    await proxy.chat();
    const [target] = (await proxy.admin('GET', '/admin/health')).body.agents.build;
    expect(target).toMatchObject({ condition: 'needs_you', need: 'login' });
    expect((await alone()).body.error.message).toContain('"api_key_command" was not found');
  });

  it('that hangs is ended', async () => {
    const { command, runs } = program('setInterval(() => {}, 1000)');
    const { clock, alone } = await startWith(command, says('Hi'), { preset: 'azure' });
    const answer = alone();
    await eventually(() => expect(runs()).toHaveLength(1));
    await clock.advance(20_000);
    expect((await answer).body.error.message).toContain('"api_key_command" did not finish in 20 s');
    await eventually(() => expect(() => process.kill(runs()[0], 0)).toThrow());
  });

  it('is blamed for a key that stays refused, which is not shown', async () => {
    const echoes: Reply = (sent) => fails(401, `Bad: ${sent.headers.authorization}`)(sent);
    const { work, alone } = await startWith(program(PRINTS_KEY).command, echoes);
    expect((await alone()).body.error.message).toMatch(
      /"api_key_command" was refused.*Bad: Bearer \[redacted\]/,
    );
    expect(work.requests).toHaveLength(2);
  });

  it("gives Copilot's exchange its GitHub token", async () => {
    const github = await startProvider(says('Hi'));
    github.onGet = (sent) => replies(200, { token: `for-${sent.headers.authorization.slice(6)}` })(sent);
    const options = { token_url: `${github.origin}/token` };
    const settings = { base_url: github.origin, options, api_key_command: program(PRINTS_KEY).command };
    const proxy = await startTestProxy({ providers: { 'github-copilot': settings } });
    await proxy.chat({ model: 'gpt-4o' });
    expect(github.requests[0].headers.authorization).toBe('Bearer for-printed-key-1');
  });

  it('is not taken from a caller of the admin API, and neither is a sign-in', async () => {
    const { command, runs } = program(PRINTS_KEY);
    const { proxy, work } = await startChain({ work: says('Hi') });
    for (const setting of [
      { api_key_command: command },
      { apiKeyCommand: command },
      { sign_in: { type: 'azure' } },
    ]) {
      const config = { base_url: work.baseUrl, ...setting };
      const { status, text } = await proxy.admin('POST', '/admin/providers/check', { name: 'new', config });
      expect([status, text]).toEqual([400, expect.stringContaining('Only the config file')]);
    }
    expect(runs()).toEqual([]);
  });
});
