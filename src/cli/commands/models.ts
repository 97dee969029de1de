import { resolve } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { findProxy, workspacePrefix } from '../../admin-client/admin-client';
import { SECOND } from '../../base/clock';
import { UserError } from '../../base/user-error';
import { readConfig } from '../../config/live-config';
import { Engine } from '../../dispatch/engine';
import { loadCatalogue } from '../../providers/catalogue/saved-catalogue';
import { updateCatalogue } from '../../providers/catalogue/update-catalogue';
import { describeFacts } from '../../server/providers/describe-facts';
import type { ModelReport } from '../../server/providers/types';
import { usageError } from '../arguments';
import {
  CONFIG_OPTION,
  type Command,
  type Invocation,
  print,
  printError,
  printWarning,
  requireProxy,
  WORKSPACE_OPTION,
} from '../command';
import { modelLines } from '../model-lines';

const LIST_WAIT_MS = 5 * SECOND;
const MAX_SHOWN_FAULTS = 5;

async function update({ home, env, operands: [from] }: Invocation): Promise<void> {
  const { source, model_count: count, faults } = await updateCatalogue(home, env, from);
  for (const fault of faults.slice(0, MAX_SHOWN_FAULTS)) printError(`warning: Left out ${fault}`);
  if (faults.length > MAX_SHOWN_FAULTS)
    printError(`warning: Left out ${faults.length - MAX_SHOWN_FAULTS} more.`);
  print(`Saved ${count} ${count === 1 ? 'model' : 'models'} from ${source}.`);
  const proxy = await findProxy(home, env);
  await proxy?.call('POST', '/admin/catalogue/reload', {});
}

/** With no proxy to ask, the providers are asked for their lists here. */
async function reportFromFile({ home, env, text }: Invocation): Promise<ModelReport> {
  const path = resolve(text('config') ?? home.configPath);
  const { config, status } = readConfig({ path, required: text('config') !== undefined, demo: false, env });
  if (!config) throw new UserError('invalid_config', status.errors.join('\n'));
  const engine = new Engine(config, { log: printWarning, env, catalogue: loadCatalogue(home, printWarning) });
  const lists = Promise.all(engine.discovery.refresh(engine.agentSet.providers.values()));
  await Promise.race([lists, delay(LIST_WAIT_MS, undefined, { ref: false })]);
  const report = describeFacts(engine.agentSet, Date.now());
  await engine.close();
  return report;
}

async function findReport(invocation: Invocation): Promise<ModelReport> {
  const { home, env, text } = invocation;
  if (text('config') !== undefined) return reportFromFile(invocation);
  const proxy = await (text('workspace') === undefined ? findProxy(home, env) : requireProxy(invocation));
  return proxy
    ? proxy.call('GET', `${workspacePrefix(text('workspace'))}/admin/models`)
    : reportFromFile(invocation);
}

export const models: Command = {
  name: 'models',
  operands: ['[URL or FILE]'],
  help: 'Show what is known of each model in use, and from where',
  options: {
    update: { help: 'Take a newer catalogue from models.dev, or from the URL or FILE that follows' },
    ...CONFIG_OPTION,
    ...WORKSPACE_OPTION,
    json: { help: 'Print the facts as JSON' },
  },
  async run(invocation) {
    if (invocation.isSet('update')) {
      await update(invocation);
      return 0;
    }
    if (invocation.operands.length > 0) throw usageError('A URL or a file goes with --update.', models);
    const report = await findReport(invocation);
    print(invocation.isSet('json') ? JSON.stringify(report, null, 2) : modelLines(report).join('\n'));
    return 0;
  },
};
