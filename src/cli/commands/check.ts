import { resolve } from 'node:path';
import { formatProblem } from '../../config/checks/problem';
import { readConfig } from '../../config/live-config';
import { effectiveConfig } from '../../config/mask';
import { loadCatalogue } from '../../providers/catalogue/saved-catalogue';
import { AgentSet } from '../../routing/agent-set';
import { modelWarnings } from '../../routing/model-warnings';
import { CONFIG_OPTION, type Command, print, printError, printWarning } from '../command';

function count(things: object, noun: string): string {
  const { length } = Object.keys(things);
  return `${length} ${noun}${length === 1 ? '' : 's'}`;
}

export const check: Command = {
  name: 'check',
  help: 'Validate the config, without the network',
  options: { ...CONFIG_OPTION, json: { help: 'Print the effective config, with secrets masked' } },
  async run({ home, env, text, isSet }) {
    const path = resolve(text('config') ?? home.configPath);
    const { config, status } = readConfig({ path, required: text('config') !== undefined, demo: false, env });
    for (const warning of status.warnings) printError(`warning: ${warning}`);
    for (const error of status.errors) printError(`error: ${error}`);
    if (!config) return 1;
    const agentSet = new AgentSet(config, undefined, loadCatalogue(home, printWarning));
    for (const warning of modelWarnings(agentSet, Date.now()))
      printError(`warning: ${formatProblem(path, warning)}`);
    if (isSet('json')) print(JSON.stringify(effectiveConfig(config), null, 2));
    else if (status.demo)
      print(
        `${path} names no provider, so a running Ollama or else the simulated "demo" agent would answer.`,
      );
    else if (status.detected)
      print(
        `${path} names no provider. Found in the environment: ${Object.keys(config.providers).join(', ')}.`,
      );
    else print(`${path} is valid: ${count(config.providers, 'provider')}, ${count(config.agents, 'agent')}.`);
    return 0;
  },
};
