import { html, type TemplateResult } from 'lit';
import type { Tone } from '../src/admin-client/words/badge';

/** Hidden from screen readers, since a word always goes with it. */
export function renderIcon(icon: string, tone?: Tone): TemplateResult {
  const classes = `codicon codicon-${icon} ${tone ? `tone-${tone}` : ''}`;
  return html`<span class=${classes} aria-hidden="true"></span>`;
}
