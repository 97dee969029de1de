// LiteLLM's proxy with one worker, and no database, log or telemetry.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Program } from './program';
import { newHome } from './turnout';

/** It imports fastapi-sso for its admin page, and conda-forge has no such package. No model request uses these. */
const SIGN_IN_STAND_INS = {
  'base.py': 'class DiscoveryDocument: pass\nclass OpenID: pass\n',
  'microsoft.py': 'class MicrosoftSSO: pass\n',
};
/** What it would otherwise download at its start. */
const BUNDLED_DATA = ['MODEL_COST_MAP', 'ANTHROPIC_BETA_HEADERS', 'BLOG_POSTS', 'POLICY_TEMPLATES'];

export function startLiteLlm(folder: string, upstream: string, port: number): Promise<Program> {
  const home = newHome();
  const standIns = join(home, 'fastapi_sso/sso');
  mkdirSync(standIns, { recursive: true });
  for (const [file, code] of Object.entries(SIGN_IN_STAND_INS)) writeFileSync(join(standIns, file), code);

  const configPath = join(home, 'config.yaml');
  const deployment = { model: 'openai/m', api_base: `${upstream}/v1`, api_key: 'k' };
  const config = {
    model_list: [{ model_name: 'm', litellm_params: deployment }],
    litellm_settings: { use_chat_completions_url_for_anthropic_messages: true },
  };
  writeFileSync(configPath, JSON.stringify(config));

  const env: NodeJS.ProcessEnv = {
    HOME: home,
    PYTHONPATH: home,
    LITELLM_MODE: 'PRODUCTION',
    LITELLM_LOG: 'ERROR',
  };
  for (const name of BUNDLED_DATA) env[`LITELLM_LOCAL_${name}`] = 'True';
  const args = ['--config', configPath, '--host', '127.0.0.1', '--port', `${port}`, '--telemetry', 'False'];
  return new Program(port, args, env, join(folder, 'litellm/bin/litellm')).listening();
}
