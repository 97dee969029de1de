import { html, type TemplateResult } from 'lit';

export type Tone = 'good' | 'info' | 'warning' | 'error' | 'muted';

/** State is always an icon and a word together, never colour alone. */
export interface Badge {
  icon: string;
  word: string;
  tone: Tone;
}

/** Hidden from screen readers, since a word always goes with it. */
export function renderIcon(icon: string, tone?: Tone): TemplateResult {
  const classes = `codicon codicon-${icon} ${tone ? `tone-${tone}` : ''}`;
  return html`<span class=${classes} aria-hidden="true"></span>`;
}
