// The admin routes that list a provider's models and check its key.
import { asObject, isObject, type JsonObject } from '../../base/json/value';
import { suggestNearest } from '../../base/nearest';
import { formatProblem, isError } from '../../config/checks/problem';
import { validateConfig } from '../../config/load';
import type { LookUp } from '../../config/values/references';
import type { Engine } from '../../dispatch/engine';
import { ClientError, invalidRequest } from '../../protocols/client-error';
import { RECHECK_MS } from '../../providers/discovery/discovery';
import { factsOf } from '../../providers/facts';
import { modelsOf, type Provider, resolveProvider, secretsOf } from '../../providers/provider';
import { mayOffer } from '../../routing/selectors';
import type { App } from '../app';
import { readFields } from '../http/read-body';
import type { Call } from '../http/route';
import type { ModelSummary, ProviderCheck, ProviderModels } from './types';

function summarize(model: string, provider: Provider): ModelSummary {
  const { maxContext, maxOutput, price, capabilities } = factsOf({ model }, provider);
  return {
    id: model,
    context_window: maxContext,
    max_output: maxOutput,
    price: price && { input: price.input, output: price.output, cached_input: price.cachedInput },
    capabilities,
  };
}

/** With the short forms of the listed ids. */
function acceptedIds(provider: Provider): string[] {
  const ids = modelsOf(provider).flatMap((id) => [id, id.replace(/(:latest|-\d{8})$/, '')]);
  return [...new Set(ids)].filter((id) => mayOffer(provider, id));
}

async function describeModels(
  { discovery, agentSet }: Engine,
  provider: Provider,
  maxAgeMs?: number,
): Promise<ProviderModels> {
  const inquiries = discovery.refresh([provider], maxAgeMs);
  if (maxAgeMs === 0 || !discovery.listings.has(provider.fingerprint)) await Promise.all(inquiries);
  const listed = {
    ...provider,
    catalogue: agentSet.catalogue,
    listing: discovery.listings.get(provider.fingerprint),
  };
  return {
    name: provider.name,
    models: modelsOf(listed).map((model) => summarize(model, listed)),
    accepted_ids: listed.listing?.size ? acceptedIds(listed) : undefined,
    reason: provider.unavailable ?? discovery.problemOf(provider),
  };
}

/** It waits only for the providers that have no list yet. */
export async function listProviderModels({
  app: { engine },
}: Call): Promise<{ providers: ProviderModels[] }> {
  const providers = [...engine.agentSet.providers.values()];
  return { providers: await Promise.all(providers.map((one) => describeModels(engine, one, RECHECK_MS))) };
}

function savedProvider({ engine }: App, name: string): Provider {
  const { providers } = engine.agentSet;
  const provider = providers.get(name);
  if (provider) return provider;
  const hint = suggestNearest(name, [...providers.keys()]);
  throw new ClientError(404, 'provider_not_found', `There is no provider "${name}".${hint}`);
}

/** The proxy's own variables may go to a preset's own address, and never to one that the caller chose. */
function unsavedProvider(app: App, name: string, written: JsonObject): Provider {
  const validate = (lookUp: LookUp): Provider => {
    const { config, problems } = validateConfig({ providers: { [name]: written } }, lookUp);
    const [entry] = Object.entries(config?.providers ?? {});
    if (entry) return resolveProvider(...entry);
    throw invalidRequest(
      problems
        .filter(isError)
        .map((problem) => formatProblem('', problem))
        .join(' '),
    );
  };
  const asWritten = validate(() => undefined);
  if (asWritten.config.api_key_command ?? asWritten.config.sign_in) {
    throw invalidRequest('Only the config file can set "api_key_command" or "sign_in". Save it there first.');
  }
  const choosesAddress = (asWritten.config.base_url ?? asWritten.config.options?.token_url) !== undefined;
  const { preset } = asWritten;
  if (choosesAddress && (app.isExposed || preset.signIn)) {
    throw invalidRequest(
      'This address can be checked only once it is in the config file. Save it there first.',
    );
  }
  if (choosesAddress) return asWritten;
  const ownVariables = [...(preset.keyVariables ?? []), preset.hostVariable];
  return validate((source, variable) =>
    source === 'env' && ownVariables.includes(variable) ? app.env[variable] : undefined,
  );
}

/** Checks a provider in the config, or with `config` one that is not saved yet. It costs no tokens. */
export async function checkProvider(call: Call): Promise<ProviderCheck> {
  const { app } = call;
  const { name, config } = await readFields(call);
  if (typeof name !== 'string' || (config !== undefined && !isObject(config))) {
    throw invalidRequest('Send {"name": "anthropic"}, and its settings as "config" if it is not saved yet.');
  }
  const written = asObject(config);
  const provider = written ? unsavedProvider(app, name, written) : savedProvider(app, name);
  for (const secret of secretsOf(provider)) app.engine.secrets.add(secret);
  const found = await describeModels(app.engine, provider, 0);
  const { noModelList, publicModelList } = provider.preset;
  return { ...found, ok: found.reason === undefined, key_checked: !noModelList && !publicModelList };
}
