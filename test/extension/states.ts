// Builders for what the admin API reports.
import { VERSION } from '../../src/base/version';

export function target(name, fields = {}) {
  const [provider, model] = name.split('/');
  return {
    key: `build:${provider}:${model}`,
    provider,
    model,
    available: true,
    state: 'closed',
    condition: 'ok',
    ...fields,
  };
}

export function agent(name, fields = {}) {
  const targets = [target('a/large'), target('b/small')];
  return {
    name,
    strategy: 'fallback',
    condition: 'ok',
    serving: 'a/large',
    answering: 'a/large',
    is_on_fallback: false,
    targets,
    ...fields,
  };
}

export function proxyState(agents, fields = {}) {
  return {
    version: VERSION,
    url: 'http://127.0.0.1:8876',
    active_agent: agents[0]?.name,
    agents,
    providers: [],
    config: { path: 'config.jsonc', demo: false, errors: [], warnings: [], problems: [], secret_names: [] },
    workspace: { name: 'default', version: 1 },
    ...fields,
  };
}
