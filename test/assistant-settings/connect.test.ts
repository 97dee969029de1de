import { existsSync, lstatSync, readdirSync, readFileSync, renameSync, statSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { applyProposal } from '../../src/assistants/apply';
import { previewOf } from '../../src/assistants/preview';
import { listConnections, proposeConnect, proposeDisconnect } from '../../src/assistants/proposal';
import { ENDPOINT, IDS, machineWith, OWN_SETTINGS } from './machine';

const commentsIn = (text) => text.match(/(?<!:)(\/\/|#) .*/g);

describe.each(IDS)('%s', (id) => {
  test('a proposal writes nothing, and its preview hides every key', () => {
    const { machine, read } = machineWith(id, OWN_SETTINGS[id]);
    const preview = JSON.stringify(previewOf(proposeConnect(machine, id, ENDPOINT)));
    expect(preview).toContain(ENDPOINT.origin);
    expect(preview).not.toMatch(/turnout-secret-key|my-own-token/);
    expect(read()).toBe(OWN_SETTINGS[id]);
    expect(existsSync(machine.home.dir)).toBe(false);
  });

  test('connecting keeps the comments, makes a backup and keeps the key private', () => {
    const { connect, read, path } = machineWith(id, OWN_SETTINGS[id]);
    const [backup] = connect();
    for (const value of [ENDPOINT.origin, ENDPOINT.key, '200000', 'auto']) expect(read()).toContain(value);
    expect(commentsIn(read())).toEqual(commentsIn(OWN_SETTINGS[id]));
    expect(readFileSync(backup, 'utf8')).toBe(OWN_SETTINGS[id]);
    if (process.platform !== 'win32') expect(statSync(path).mode & 0o777).toBe(0o600);
  });

  test('connecting again changes nothing', () => {
    const { connect, machine } = machineWith(id, OWN_SETTINGS[id]);
    connect();
    expect(previewOf(proposeConnect(machine, id, ENDPOINT))).toEqual([]);
  });

  test.each([
    ['as it is', (text) => text],
    ['with a byte order mark and Windows line ends', (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`],
    ['that is empty', () => ''],
  ])('disconnecting restores a file %s, after two connections', (_, vary) => {
    const { connect, disconnect, read, machine } = machineWith(id, vary(OWN_SETTINGS[id]));
    connect();
    connect({ ...ENDPOINT, origin: 'http://127.0.0.1:4200', key: 'another' });
    disconnect();
    expect(read()).toBe(vary(OWN_SETTINGS[id]));
    expect(listConnections(machine)).toEqual([]);
  });

  test("disconnecting restores the assistant's own values and keeps an edit made since", () => {
    const edited = machineWith(id, OWN_SETTINGS[id]);
    edited.connect();
    edited.edit(['added'], 'later');
    expect(JSON.stringify(previewOf(proposeDisconnect(edited.machine, id)))).not.toMatch(
      /secret-key|own-token/,
    );
    edited.disconnect();

    const neverConnected = machineWith(id, OWN_SETTINGS[id]);
    neverConnected.edit(['added'], 'later');
    expect(edited.read()).toBe(neverConnected.read());
  });

  test('a file that Turnout made is removed, unless something was added to it', () => {
    const { connect, disconnect, edit, parse, read, path } = machineWith(id);
    connect();
    disconnect();
    expect(existsSync(path)).toBe(false);

    connect();
    edit(['added'], 'later');
    disconnect();
    expect(parse().added).toBe('later');
    expect(read()).not.toMatch(/turnout|auto|env|provider|models/i);
  });

  test("a file that can't be parsed is left untouched, by connect and by disconnect", () => {
    const { connect, disconnect, read, write, path } = machineWith(id, OWN_SETTINGS[id]);
    const broken = `${OWN_SETTINGS[id]}oops: [ "my-own-token\n`;
    write(broken);
    expect(connect).toThrow(/was left untouched: it can't be parsed\. Line \d+, column \d+/);
    expect(connect).toThrow(path);
    expect(connect).not.toThrow('my-own-token');
    expect(read()).toBe(broken);

    write(OWN_SETTINGS[id]);
    connect();
    const connected = read();
    write(broken);
    expect(disconnect).toThrow("can't be parsed");
    expect(read()).toBe(broken);
    write(connected);
    disconnect();
    expect(read()).toBe(OWN_SETTINGS[id]);
  });
});

test('a key of Turnout that the user has changed since stays', () => {
  const { connect, edit, parse, machine } = machineWith('codex', OWN_SETTINGS.codex);
  connect();
  edit(['model'], 'picked-later');
  const proposal = proposeDisconnect(machine, 'codex');
  expect(previewOf(proposal)[0].summary).toContain('= model stays, since you changed it');
  applyProposal(machine, proposal);
  expect(parse().model).toBe('picked-later');
  expect(parse().model_provider).toBeUndefined();
});

test.each([
  ['braces', 'model_providers = { work = { name = "Work" } }\n'],
  ['dotted keys', 'model_providers.work.name = "Work"\n'],
  ['one table', '[model_providers]\nwork = { name = "Work" }\n'],
  ['headers alone', '# mine\n[model_providers.work]\nname = "Work"\n[[hooks]]\nrun = """\n[x]\n"""\n'],
])("Codex's providers may be written with %s", (_, text) => {
  const { connect, disconnect, parse, read, write } = machineWith('codex', text);
  connect();
  expect(parse()).toMatchObject({
    model: 'auto',
    model_providers: { work: { name: 'Work' }, turnout: { base_url: `${ENDPOINT.origin}/v1` } },
  });
  write(`# later\n${read()}`);
  disconnect();
  expect(read()).toBe(`# later\n${text}`);
});

test.each(['models: []\n', 'models:\n', 'models: [{ name: Work }]\n'])(
  'Continue gets a first model in %j',
  (text) => {
    const { connect, parse } = machineWith('continue', text);
    connect();
    expect(parse().models[0]).toMatchObject({ name: 'Turnout', model: 'auto' });
  },
);

test.each([
  ['claude-code', '[]', 'should hold keys and values'],
  ['claude-code', '{ "env": ["A=1"] }', '"env" should be a section'],
  ['claude-code', '{ "env": {}, "env": {} }', 'appears twice'],
  ['claude-code', Buffer.from('\uFEFF{}', 'utf16le'), "can't be read as UTF-8"],
  ['codex', 'model_providers = "none"', '"model_providers" should be a section'],
  ['continue', 'models: { a: 1 }', "can't edit safely"],
])('%s settings of another shape are refused: %s', (id, content, cause) => {
  const { connect, path } = machineWith(id, content);
  expect(connect).toThrow(cause);
  expect(readFileSync(path)).toEqual(Buffer.from(content));
});

test('a file that changed after the preview is not overwritten', () => {
  const { machine, write, read } = machineWith('claude-code', '{}');
  const proposal = proposeConnect(machine, 'claude-code', ENDPOINT);
  write('{ "theme": "dark" }');
  expect(() => applyProposal(machine, proposal)).toThrow('has changed since the preview');
  expect(read()).toBe('{ "theme": "dark" }');
});

test('a link into a dotfiles folder stays a link', () => {
  const { dir, path, connect } = machineWith('codex', OWN_SETTINGS.codex);
  renameSync(path, join(dir, 'kept.toml'));
  symlinkSync(join(dir, 'kept.toml'), path);
  connect();
  expect(lstatSync(path).isSymbolicLink()).toBe(true);
  expect(readFileSync(join(dir, 'kept.toml'), 'utf8')).toContain(ENDPOINT.origin);
});

test('backups are bounded, and the first is always kept', () => {
  const { connect } = machineWith('codex', OWN_SETTINGS.codex);
  const [first] = connect();
  for (let contextWindow = 1; contextWindow < 13; contextWindow++) connect({ ...ENDPOINT, contextWindow });
  expect(readdirSync(dirname(first))).toHaveLength(10);
  expect(readFileSync(first, 'utf8')).toBe(OWN_SETTINGS.codex);
});

test.each([
  ['claude-code', 'CLAUDE_CONFIG_DIR', 'settings.json'],
  ['codex', 'CODEX_HOME', 'config.toml'],
  ['opencode', 'XDG_CONFIG_HOME', 'opencode/opencode.json'],
  ['opencode', 'OPENCODE_CONFIG_DIR', 'opencode.json'],
  ['opencode', 'OPENCODE_CONFIG', ''],
  ['continue', 'CONTINUE_GLOBAL_DIR', 'config.yaml'],
])('%s follows %s, and is disconnected where that is not set', (id, variable, file) => {
  const { dir, machine, disconnect } = machineWith(id);
  const moved = { ...machine, env: { ...machine.env, [variable]: join(dir, 'moved') } };
  applyProposal(moved, proposeConnect(moved, id, ENDPOINT));
  expect(existsSync(join(dir, 'moved', file))).toBe(true);
  disconnect();
  expect(existsSync(join(dir, 'moved', file))).toBe(false);
});

test("Claude Code's tiers go to the active agent, except those that an alias routes", () => {
  const { connect, parse } = machineWith('claude-code');
  connect();
  expect(parse().env.ANTHROPIC_DEFAULT_HAIKU_MODEL).toBe('auto');
  connect({ ...ENDPOINT, aliases: ['claude-*haiku*'] });
  expect(parse().env.ANTHROPIC_DEFAULT_HAIKU_MODEL).toBeUndefined();
  expect(parse().env.ANTHROPIC_DEFAULT_OPUS_MODEL).toBe('auto');
});

test.each([
  ['claude-code', '{ "env": { "CLAUDE_CODE_USE_BEDROCK": "1" } }', 'CLAUDE_CODE_USE_BEDROCK'],
  ['claude-code', '// mine\n{}', 'while it has comments'],
  ['codex', 'profile = "work"\n[profiles.work]\nmodel = "x"\n', 'The profile "work"'],
  ['opencode', '{ "enabled_providers": ["work"] }', 'enabled_providers'],
])('a setting that would make %s bypass Turnout is pointed out', (id, text, note) => {
  expect(proposeConnect(machineWith(id, text).machine, id, ENDPOINT).notes[0]).toContain(note);
});

test.each([
  [undefined, { bash: 'ask' }],
  ['{}', { bash: 'ask' }],
  ['{ "permission": { "*": "deny" } }', { '*': 'deny' }],
  ['{ "permission": "deny" }', 'deny'],
  ['{ "permission": { "bash": { "rm *": "deny" } } }', { bash: { 'rm *': 'deny' } }],
])("Kilo's permissions in %s are never loosened", (text, permissions) => {
  const { connect, parse } = machineWith('kilo', text);
  connect();
  connect();
  expect(parse().permission).toEqual(permissions);
});

test("Qwen Code keeps the user's models through an update and a disconnection", () => {
  const own = { modelProviders: { openai: [{ id: 'mine' }] } };
  const { connect, disconnect, edit, parse } = machineWith('qwen-code', JSON.stringify(own));
  connect();
  connect({ ...ENDPOINT, contextWindow: 9000 });
  expect(parse().modelProviders.openai).toMatchObject([
    { id: 'mine' },
    { generationConfig: { contextWindowSize: 9000 } },
  ]);
  edit(['$version'], 4);
  disconnect();
  expect(parse()).toEqual({ ...own, $version: 4 });
});
