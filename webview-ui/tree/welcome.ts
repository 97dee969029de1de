import { html, type TemplateResult } from 'lit';
import { WELCOME_TITLES } from '../../src/extension/pages/page-messages';
import { FIX_TITLES } from '../../src/extension/problem-fixes';
import type { ProxyState } from '../../src/server/admin/state-types';
import type { Host } from '../host';

const TITLES = { ...FIX_TITLES, ...WELCOME_TITLES };

type Command = keyof typeof TITLES;

/** The first steps, until there is an agent of real models. */
export function renderWelcome(state: ProxyState, host: Host): TemplateResult | undefined {
  const { config, agents, providers } = state;
  if (config.errors.length > 0 || (agents.length > 0 && !config.demo)) return undefined;
  const lead = config.demo
    ? 'These providers are simulated. Add a real one, then chain its models into an agent.'
    : 'There is no agent yet. An agent is a chain of models: when one fails, the next one answers.';
  const next: Command = config.demo || providers.length === 0 ? 'turnout.addProvider' : 'turnout.newAgent';

  const renderButton = (command: Command): TemplateResult => {
    const run = (): void => void host.perform({ type: 'command', command });
    const classes = command === next ? 'button' : 'button secondary';
    return html`<button type="button" class=${classes} @click=${run}>${TITLES[command]}</button>`;
  };
  const commands: Command[] = [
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
