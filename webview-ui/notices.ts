import { html, nothing, type TemplateResult } from 'lit';
import { FIX_TITLES, type FixCommand, fixesFor } from '../src/extension/problem-fixes';
import type { ProxyStatus } from '../src/extension/proxy/proxy-status';
import type { ProxyState } from '../src/server/admin/state-types';

/** Something that concerns the whole proxy, shown above the tree. */
export interface Notice {
  severity: 'info' | 'warning' | 'error';
  title: string;
  lines: string[];
  fixes: FixCommand[];
}

export function noticesFor(status: ProxyStatus): Notice[] {
  switch (status.kind) {
    case 'starting':
      return [{ severity: 'info', title: 'The proxy is starting…', lines: [], fixes: [] }];
    case 'stopped': {
      const { problem } = status;
      const title = 'The proxy is not running';
      return [{ severity: 'error', title, lines: [problem.message], fixes: fixesFor(problem) }];
    }
    case 'running':
      return noticesWhileRunning(status.state);
  }
}

function noticesWhileRunning({ config, agents, store_problem }: ProxyState): Notice[] {
  const notices: Notice[] = [];
  const aboutConfig = (severity: Notice['severity'], title: string, lines: string[]): void => {
    notices.push({ severity, title, lines, fixes: ['turnout.openConfig'] });
  };

  // One at a time: they all lead to the same file.
  if (config.errors.length > 0) {
    aboutConfig('error', 'The config has errors', [...config.errors, 'The last good config is in use.']);
  } else if (config.warnings.length > 0) {
    aboutConfig('warning', 'The config has warnings', config.warnings);
  } else if (config.demo) {
    aboutConfig('info', 'These providers are simulated', ['Add a real one in the config.']);
  } else if (agents.length === 0) {
    aboutConfig('info', 'There is no agent yet', ['Add one under "agents" in the config.']);
  }

  if (store_problem) {
    const title = 'The store has a problem';
    notices.push({ severity: 'warning', title, lines: [store_problem], fixes: ['turnout.showLog'] });
  }
  return notices;
}

export function renderNotice(notice: Notice, runFix: (command: FixCommand) => void): TemplateResult {
  const buttons = notice.fixes.map(
    (command) => html`<button type="button" @click=${() => runFix(command)}>${FIX_TITLES[command]}</button>`,
  );
  return html`
    <section class="notice">
      <span class="codicon codicon-${notice.severity} tone-${notice.severity}" aria-hidden="true"></span>
      <div class="notice-body">
        <strong>${notice.title}</strong>
        ${notice.lines.map((line) => html`<p>${line}</p>`)}
        ${buttons.length > 0 ? html`<div class="buttons">${buttons}</div>` : nothing}
      </div>
    </section>
  `;
}
