import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { applyProposal } from '../../src/assistants/apply';
import { remainingFaults } from '../../src/assistants/examine';
import { dotenv } from '../../src/assistants/formats/dotenv';
import { geminiCli } from '../../src/assistants/gemini-cli';
import { previewOf } from '../../src/assistants/preview';
import { listConnections, proposeConnect } from '../../src/assistants/proposal';
import { proposeUpdates } from '../../src/assistants/propose-updates';
import { ENDPOINT, machineWith } from './machine';

const SETTINGS = '{\n  // mine\n  "security": { "auth": { "selectedType": "oauth-personal" } }\n}\n';
const VARIABLES =
  '# mine\r\nexport GEMINI_API_KEY="my-own-token" # from work\r\nNOTE=\'two\nGEMINI_API_KEY=lines\'';

function machineWithBoth() {
  const machine = machineWith('gemini-cli', SETTINGS);
  const envPath = join(dirname(machine.path), '.env');
  writeFileSync(envPath, VARIABLES);
  return { ...machine, envPath, readEnv: () => readFileSync(envPath, 'utf8') };
}

describe('connecting Gemini CLI', () => {
  test('changes only its own keys in both files, and shows no secret', () => {
    const { machine, connect, read, readEnv, envPath } = machineWithBoth();
    const preview = JSON.stringify(previewOf(proposeConnect(machine, 'gemini-cli', ENDPOINT)));
    expect(preview).toContain('GOOGLE_GEMINI_BASE_URL');
    expect(preview).not.toMatch(/turnout-secret-key|my-own-token/);
    connect();
    expect(read()).toContain('// mine');
    expect(readEnv()).toContain(VARIABLES.replace('"my-own-token"', ENDPOINT.key));
    expect(dotenv.parse(readEnv()).GOOGLE_GEMINI_BASE_URL).toBe(ENDPOINT.origin);
    if (process.platform !== 'win32') expect(statSync(envPath).mode & 0o777).toBe(0o600);
    expect(listConnections(machine)).toHaveLength(1);
  });

  test('is undone in both, and keeps a variable that was added since', () => {
    const { connect, disconnect, read, readEnv, envPath } = machineWithBoth();
    connect();
    writeFileSync(envPath, `${readEnv()}LATER=1\r\n`);
    disconnect();
    expect(read()).toBe(SETTINGS);
    expect(dotenv.parse(readEnv())).toEqual({ ...dotenv.parse(VARIABLES), LATER: '1' });
  });

  test('leaves no file behind where there was none', () => {
    const { connect, disconnect, path } = machineWith('gemini-cli');
    connect();
    disconnect();
    expect([path, join(dirname(path), '.env')].filter(existsSync)).toEqual([]);
  });

  test('follows a new address and a new window, in both', () => {
    const { machine, connect, parse, readEnv } = machineWithBoth();
    connect();
    expect(parse().model.compressionThreshold * 1_048_576).toBeCloseTo(140_000, -4);
    const moved = { ...ENDPOINT, origin: 'http://127.0.0.1:4200', contextWindow: 2_000_000 };
    for (const proposal of proposeUpdates(machine, () => moved)) applyProposal(machine, proposal);
    expect(parse().model.compressionThreshold).toBe(0.5);
    expect(readEnv()).toContain(moved.origin);
  });

  test('is found faulty when its .env points elsewhere, or the shell does', () => {
    const { machine, connect, dir, envPath, readEnv } = machineWithBoth();
    connect();
    const faults = (env = {}) =>
      remainingFaults({ ...machine, env: { ...machine.env, ...env } }, geminiCli, dir, ENDPOINT);
    expect(faults()).toEqual([]);
    expect(faults({ GEMINI_MODEL: 'pro' })).toEqual([expect.stringContaining('GEMINI_MODEL')]);
    writeFileSync(envPath, readEnv().replace(':4100', ':9'));
    expect(faults()).toEqual([expect.stringContaining('GOOGLE_GEMINI_BASE_URL')]);
  });
});
