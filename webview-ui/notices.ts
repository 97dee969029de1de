import { html, nothing, type TemplateResult } from 'lit';
import { FIX_TITLES, type FixCommand, fixesFor } from '../src/extension/problem-fixes';
import type { ProxyStatus } from '../src/extension/proxy/proxy-status';
import type { ProxyState } from '../src/server/admin/state-types';
import type { Host } from './host';
import { renderIcon } from './icon';

/** Something that concerns the whole proxy, shown above the tree. */
export interface Notice {
  severity: 'info' | 'warning' | 'error';
  title: string;
  lines: string[];
  /** Shown on request. */
  more?: string[];
  fixes: FixCommand[];
}

export function noticesFor(status: ProxyStatus): Notice[] {
  switch (status.kind) {
    case 'starting':
      return [{ severity: 'info', title: 'The proxy is starting…', lines: [], fixes: [] }];
    case 'stopped': {
      const { problem } = status;
      const title =
        problem.code === 'proxy_silent' ? 'The proxy does not answer' : 'The proxy is not running';
      return [{ severity: 'error', title, lines: [problem.message], fixes: fixesFor(problem) }];
    }
    case 'running':
      return noticesWhileRunning(status.state);
  }
}

function noticesWhileRunning({ config, store_problem }: ProxyState): Notice[] {
  const notices: Notice[] = [];
  const fileName = config.path.replace(/.*[\\/]/, '');
  const aboutConfig = (severity: Notice['severity'], title: string, lines: string[]): void => {
    // The file's path, which starts each line, would fill a narrow view by itself.
    const [first = '', ...more] = lines.map((line) => line.split(config.path).join(fileName));
    notices.push({ severity, title, lines: [first], more, fixes: ['turnout.openConfig'] });
  };

  // One at a time: they all lead to the same file.
  if (config.errors.length > 0) {
    aboutConfig('error', 'The config has errors. The last good one is in use', config.errors);
  } else if (config.warnings.length > 0) {
    aboutConfig('warning', 'The config has warnings', config.warnings);
  }

  if (store_problem) {
    const title = 'The store has a problem';
    notices.push({ severity: 'warning', title, lines: [store_problem], fixes: ['turnout.showLog'] });
  }
  return notices;
}

export function renderNotice(notice: Notice, host: Host): TemplateResult {
  const { severity, title, lines, more = [], fixes } = notice;
  const paragraphs = (texts: string[]): TemplateResult[] => texts.map((text) => html`<p>${text}</p>`);
  const buttons = (host.isEditor ? fixes : []).map((command) => {
    const run = (): void => void host.perform({ type: 'command', command });
    return html`<button type="button" class="button" @click=${run}>${FIX_TITLES[command]}</button>`;
  });
  return html`
    <section class="notice">
      ${renderIcon(severity, severity)}
      <div class="notice-body">
        <strong>${title}</strong>
        ${paragraphs(lines)}
        ${more.length > 0 ? html`<details><summary>${more.length} more</summary>${paragraphs(more)}</details>` : nothing}
        ${buttons.length > 0 ? html`<div class="buttons">${buttons}</div>` : nothing}
      </div>
    </section>
  `;
}
