import { html, type TemplateResult } from 'lit';
import { PAGE_COMMANDS, type PageCommand } from '../../src/extension/pages/page-messages';
import type { ProxyState } from '../../src/server/admin/state-types';
import type { Host } from '../host';

/** The first steps, until there is an agent of real models. */
export function renderWelcome(state: ProxyState, host: Host): TemplateResult | undefined {
  const { config, agents, providers } = state;
  if (config.errors.length > 0 || (agents.length > 0 && !config.demo)) return undefined;
  const lead = config.demo
    ? 'These providers are simulated. Add a real one, then chain its models into an agent.'
    : 'There is no agent yet. An agent is a chain of models: when one fails, the next one answers.';
  const next: PageCommand =
    config.demo || providers.length === 0 ? 'turnout.addProvider' : 'turnout.newAgent';

  const renderButton = (command: PageCommand): TemplateResult => {
    const run = (): void => void host.perform({ type: 'command', command });
    const classes = command === next ? 'button' : 'button secondary';
    return html`<button type="button" class=${classes} @click=${run}>${PAGE_COMMANDS[command]}</button>`;
  };
  const commands: PageCommand[] = [
    'turnout.addProvider',
    'turnout.newAgent',
    'turnout.connectAssistant',
    'turnout.openConfig',
  ];
  const steps = host.isEditor
    ? commands.map(renderButton)
    : html`<p>Edit <code>${config.path}</code>, then run <code>turnout connect</code>.</p>`;
  return html`<section class="welcome" aria-label="Get started"><p>${lead}</p>${steps}</section>`;
}
