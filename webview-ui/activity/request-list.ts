import { html, nothing, render, type TemplateResult } from 'lit';
import { guard } from 'lit/directives/guard.js';
import { live } from 'lit/directives/live.js';
import { repeat } from 'lit/directives/repeat.js';
import { countOf } from '../../src/admin-client/words/format';
import type { RequestRecord } from '../../src/dispatch/records/request-log';
import { type Listed, RequestFeed } from './request-feed';
import { renderRequest } from './request-row';

const PAGE_SIZE = 50;

export class RequestList {
  readonly element = document.createElement('section');
  private readonly feed = new RequestFeed();
  private limit = PAGE_SIZE;
  /** The request that was asked for is not in the list. */
  private isMissing = false;

  constructor() {
    this.element.className = 'requests';
    this.element.addEventListener('keydown', moveFocus);
  }

  add(requests: RequestRecord[], isComplete: boolean): void {
    this.change(() => this.feed.add(requests, isComplete));
  }

  show(id: string): void {
    this.change(() => {
      this.isMissing = !this.feed.reveal(id);
      this.limit = Math.max(this.limit, this.feed.listed().findIndex(({ request }) => request.id === id) + 1);
    });
    const shown = this.element.querySelector<HTMLElement>(
      `[data-request="${CSS.escape(id)}"] button, .missing`,
    );
    shown?.focus({ preventScroll: true });
    shown?.scrollIntoView({ block: 'center' });
  }

  private change(apply: () => void): void {
    const hadFocus = this.element.contains(document.activeElement);
    apply();
    render(this.render(), this.element);
    // The focused button has gone, or its request has left the list.
    if (hadFocus && !this.element.contains(document.activeElement)) {
      this.element.querySelector<HTMLElement>('.request-line')?.focus({ preventScroll: true });
    }
  }

  private render(): TemplateResult {
    const { feed } = this;
    const matching = feed.listed();
    const onFilter = ({ target }: InputEvent): void =>
      this.change(() => {
        feed.filter = (target as HTMLInputElement).value;
      });
    const showMore = (): void =>
      this.change(() => {
        this.limit += PAGE_SIZE;
      });
    const resume = (): void => this.change(() => feed.resume());
    const emptyText = feed.isEmpty
      ? 'No requests yet. Each one appears here when it ends, with every target that it tried.'
      : 'No recent request matches the filter.';

    return html`
      <header>
        <h2>Recent requests</h2>
        ${feed.missed > 0 ? renderButton(`Show ${countOf(feed.missed, 'newer request')}`, resume) : nothing}
        <input type="search" aria-label="Filter requests" placeholder="Filter: assistant, model, failed…" @input=${onFilter} .value=${live(feed.filter)} />
      </header>
      ${this.isMissing ? html`<p class="empty missing" tabindex="-1">That request is no longer in the log.</p>` : nothing}
      ${matching.length === 0 ? html`<p class="empty">${emptyText}</p>` : nothing}
      <ol>
        ${repeat(
          matching.slice(0, this.limit),
          ({ request }) => request,
          (listed) => this.renderOne(listed),
        )}
      </ol>
      ${matching.length > this.limit ? renderButton('Show Older', showMore) : nothing}
    `;
  }

  private renderOne(listed: Listed): unknown {
    const { request, repeats } = listed;
    const isOpen = this.feed.opened.has(request);
    const toggle = (): void => this.change(() => this.feed.toggle(request));
    return guard([isOpen, repeats], () => renderRequest(listed, isOpen, toggle));
  }
}

function renderButton(title: string, onClick: () => void): TemplateResult {
  return html`<button type="button" class="button secondary" @click=${onClick}>${title}</button>`;
}

function moveFocus(event: KeyboardEvent): void {
  const item = (event.target as Element).closest('.request');
  const neighbour = { ArrowDown: item?.nextElementSibling, ArrowUp: item?.previousElementSibling }[event.key];
  if (!neighbour) return;
  event.preventDefault();
  neighbour.querySelector('button')?.focus();
}
