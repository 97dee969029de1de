import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { applyProposal } from '../../src/assistants/apply';
import { proposeConnect, proposeDisconnect } from '../../src/assistants/proposal';
import { findAssistant } from '../../src/assistants/registry';
import { locateHome } from '../../src/config/home';

export const ENDPOINT = {
  origin: 'http://127.0.0.1:4100',
  key: 'turnout-secret-key',
  contextWindow: 200_000,
};

/** Settings as people keep them: comments, values of their own for Turnout's keys, and other things. */
export const OWN_SETTINGS = {
  'claude-code': `{
    // my permissions
    "permissions": { "allow": ["Bash(ls)"] },
    "env": {
        "ANTHROPIC_AUTH_TOKEN": "my-own-token", // from work
        "ANTHROPIC_MODEL": "my-model",
        "EDITOR": "vi" // the last one
    }
}
`,
  codex: `# my Codex
model = "my-model"   # the good one
big = 9007199254740993

# my servers
[mcp_servers.docs]
command = "docs"

[model_providers.work]
name = "Work" # at the office
`,
  opencode: `{
  // my theme
  "theme": "dark",
  "model": "my-model", // the good one
  "provider": {
    "work": { "name": "Work" }, // at the office
  },
}
`,
  kilo: `{
  // my theme
  "theme": "dark",
  "permission": { "*": "deny" },
  "model": "my-model" // the good one
}
`,
  'qwen-code': `{
  // my models
  "modelProviders": {
    "anthropic": [{ "id": "my-model" }] // at the office
  },
  "model": { "name": "my-model" },
  "env": { "TURNOUT_API_KEY": "my-own-token" }
}
`,
  continue: `# my Continue
name: Mine
version: 1.0.0
schema: v1
models:
# at the office
- name: Work
  provider: openai
  model: my-model # the good one
  roles: [chat]
`,
};

export const IDS = Object.keys(OWN_SETTINGS);

/** An empty user's home, with one assistant's settings file in view. */
export function machineWith(id, text?) {
  const dir = mkdtempSync(join(tmpdir(), 'turnout-assistant-'));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  const env = { HOME: dir, USERPROFILE: dir, TURNOUT_HOME: join(dir, '.turnout') };
  const machine = { home: locateHome(env), env };
  const assistant = findAssistant(id);
  const { path } = assistant.userFile(env);
  const read = () => readFileSync(path, 'utf8');
  const write = (content) => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
  };
  if (text !== undefined) write(text);
  return {
    dir,
    machine,
    path,
    read,
    write,
    parse: () => assistant.format.parse(read()),
    edit: (keys, value) => write(assistant.format.set(read(), keys, value)),
    connect: (endpoint = ENDPOINT) => applyProposal(machine, proposeConnect(machine, id, endpoint)),
    disconnect: () => applyProposal(machine, proposeDisconnect(machine, id)),
  };
}
