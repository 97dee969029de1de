import * as vscode from 'vscode';
import { SECOND } from '../../base/clock';
import { UserError } from '../../base/user-error';
import { AUTO_MODEL, DIRECT_AGENT } from '../../config/values/target-name';
import type { ProxyState } from '../../server/admin/state-types';
import { offerNextStep } from '../confirmation';
import type { Services } from '../services';
import { askName } from './ask-name';
import { editConfig, readWrittenConfig } from './config-file';
import { describeModel } from './describe-model';
import { type ModelChoice, pickModels } from './pick-models';

/** Far longer than a reload takes. */
const RELOAD_PATIENCE_MS = 15 * SECOND;

export async function newAgent(services: Services): Promise<void> {
  const written = readWrittenConfig(services);
  const hasAllProviders = ({ providers }: ProxyState): boolean =>
    Object.keys(written.providers).every((name) => providers.some((provider) => provider.name === name));
  await reloaded(services, hasAllProviders);

  const state = await services.connection.state();
  const providers = state.config.demo ? [] : state.providers.map(({ name }) => name);
  if (providers.length === 0) throw new UserError('no_provider', 'An agent needs a provider. Add one first.');

  const progress = { location: vscode.ProgressLocation.Notification, title: 'Listing models…' };
  const models = await pickModels(
    await vscode.window.withProgress(progress, () => listModels(services)),
    providers,
  );
  if (!models) return;

  const others = state.agents.map(({ name }) => name);
  const taken = [AUTO_MODEL, DIRECT_AGENT, ...others];
  const name = await askName({
    title: 'New Agent',
    prompt: 'A name for this agent.',
    suggestion: 'build',
    taken,
  });
  if (!name || !(await editConfig(services, [[['agents', name], { models }]]))) return;
  await reloaded(services, ({ agents }) => agents.some((agent) => agent.name === name));

  const message = `Made the agent ${name}.`;
  if (others.length === 0) offerNextStep(message, 'Connect Assistant', 'turnout.connectAssistant');
  else offerNextStep(message, 'Switch to It', 'turnout.switchAgent', name);
}

/** The proxy reads the file a moment after it is saved. */
function reloaded({ connection }: Services, isLoaded: (state: ProxyState) => boolean): Promise<void> {
  return connection.until(isLoaded, AbortSignal.timeout(RELOAD_PATIENCE_MS));
}

async function listModels({ connection, output }: Services): Promise<ModelChoice[]> {
  const providers = await (await connection.admin()).providerModels();
  return providers.flatMap(({ name, models, reason }) => {
    if (reason) output.warn(`${name} did not list its models: ${reason}`);
    return models.map((model) => ({ target: `${name}/${model.id}`, description: describeModel(model) }));
  });
}
