// The third-party programs that the tests and the benchmark drive, and where they are kept.
import { homedir } from 'node:os';
import { join } from 'node:path';

const userCache = process.env.XDG_CACHE_HOME || join(homedir(), '.cache');
export const cacheDir = process.env.TURNOUT_TEST_CACHE || join(userCache, 'turnout-test');

export const EDITOR_VERSION = process.env.EDITOR_VERSION || '4.139.1';
// Its major version must match the editor's `engines.node`.
export const EDITOR_NODE_VERSION = process.env.EDITOR_NODE_VERSION || '24.16.0';
export const editorDir = join(cacheDir, `editor-${EDITOR_VERSION}`);

export const ASSISTANT_PACKAGES = {
  codex: '@openai/codex@0.177.3',
  'claude-code': '@anthropic-ai/claude-code@2.1.353',
  opencode: 'opencode-ai@1.19.5',
  'gemini-cli': '@google/gemini-cli@0.72.0',
  continue: '@continuedev/cli@1.5.47',
  copilot: '@github/copilot@1.0.102',
  cline: 'cline@3.0.76',
  'qwen-code': '@qwen-code/qwen-code@0.24.4',
  kilo: '@kilocode/cli-linux-x64@7.7.9',
};

/** Each version has its own folder, so that changing one installs only that one. */
export function assistantDir(name) {
  const version = ASSISTANT_PACKAGES[name].split('@').at(-1);
  return join(cacheDir, `${name}-${version}`);
}

/** From conda-forge, in their builds for the CPU. */
export const MODEL_SERVER_VERSIONS = { 'llama.cpp': '9222', ollama: '0.24.0' };

export function modelServerDir(name) {
  return join(cacheDir, `${name}-${MODEL_SERVER_VERSIONS[name]}`);
}

/** The proxies that the benchmark compares. Portkey can't stream on a later node-server or hono. */
export const PEER_PACKAGES = [
  '@portkey-ai/gateway@1.15.2',
  '@musistudio/llms@1.0.53',
  '@hono/node-server@1.13.8',
  'hono@4.9.7',
];
const peerVersions = PEER_PACKAGES.map((name) => name.split('@').at(-1));
export const peersDir = join(cacheDir, `peers-${peerVersions.join('-')}`);

/** From conda-forge, which leaves out what LiteLLM's proxy needs beyond its library. */
export const LITELLM_PACKAGES = [
  ...[
    'litellm=1.82.6',
    'fastapi',
    'uvicorn',
    'uvloop',
    'orjson',
    'apscheduler<4',
    'backoff',
    'pyjwt',
    'rich',
  ],
  ...[
    'python-multipart',
    'cryptography',
    'websockets',
    'email-validator',
    'boto3',
    'polars',
    'pynacl',
    'mcp<2',
  ],
];
