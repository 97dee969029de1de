import { type Config, configSchema } from '../schema/config';

/** Puts the simulated providers in place of the config's own, and of all that names them. */
export function withDemo({ server, governance, plans, store, urlSecrets }: Partial<Config>): Config {
  const demo = configSchema.parse({
    server,
    governance,
    plans,
    store,
    providers: {
      flaky: { preset: 'demo', models: ['demo-flaky'] },
      steady: { preset: 'demo', models: ['demo-steady'] },
    },
    agents: {
      demo: {
        description: 'Simulated providers, one of them flaky',
        models: ['flaky/demo-flaky', 'steady/demo-steady'],
        max_retries: 0,
        failure_threshold: 2,
        cooldown_seconds: 15,
      },
    },
  });
  return { ...demo, urlSecrets };
}
