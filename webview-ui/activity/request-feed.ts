// Which requests the list shows. No DOM here.
import { MAX_RECORDS, type RequestRecord } from '../../src/dispatch/records/request-log';
import { resultOf } from '../../src/dispatch/records/usage-history';

/** While a request is open the list stands still, or a busy proxy would push it out of sight. */
export class RequestFeed {
  filter = '';
  readonly opened = new Set<RequestRecord>();
  private latest: RequestRecord[] = [];
  private held: RequestRecord[] | undefined;
  /** How many have ended since the list was held. */
  missed = 0;

  get isEmpty(): boolean {
    return (this.held ?? this.latest).length === 0;
  }

  /** Newest first. */
  add(requests: RequestRecord[], isComplete: boolean): void {
    const known = new Set(isComplete ? this.latest.map(({ id }) => id) : []);
    if (this.held) this.missed += requests.filter(({ id }) => !known.has(id)).length;
    this.latest = [...requests, ...(isComplete ? [] : this.latest)].slice(0, MAX_RECORDS);
  }

  toggle(request: RequestRecord): void {
    if (!this.opened.delete(request)) this.opened.add(request);
    if (this.opened.size === 0) this.resume();
    else this.held ??= this.latest;
  }

  resume(): void {
    this.opened.clear();
    this.held = undefined;
    this.missed = 0;
  }

  /** Those that mention every word of the filter. */
  matching(): RequestRecord[] {
    const requests = this.held ?? this.latest;
    const words = this.filter.toLowerCase().match(/\S+/g);
    if (!words) return requests;
    return requests.filter((request) => {
      const text = searchableText(request);
      return words.every((word) => text.includes(word));
    });
  }
}

function searchableText(request: RequestRecord): string {
  const steps = [...request.attempts, ...request.skipped].flatMap(({ target, reason }) => [target, reason]);

  return [request.id, request.agent, resultOf(request), request.status, ...steps].join(' ').toLowerCase();
}
