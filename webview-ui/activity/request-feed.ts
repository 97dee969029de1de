// Which requests the list shows. No DOM here.
import { MAX_RECORDS, MAX_TURNED_AWAY, type RequestRecord } from '../../src/dispatch/records/request-log';
import { resultOf } from '../../src/dispatch/records/usage-history';

export interface Listed {
  request: RequestRecord;
  /** How many were turned away alike, of which this is the newest. 1 for any other. */
  repeats: number;
}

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
    this.latest = newestOfEachKind([...requests, ...(isComplete ? [] : this.latest)]);
  }

  /** Opens it alone. False when it is not in the list. */
  reveal(id: string): boolean {
    const request = this.latest.find((candidate) => candidate.id === id);
    if (!request) return false;
    this.filter = '';
    this.resume();
    this.toggle(request);
    return true;
  }

  /** A client that is turned away again and again takes one row. */
  listed(): Listed[] {
    const rows = new Map<string, Listed>();
    for (const request of this.matching()) {
      const key = request.turned_away ? `${request.client} ${request.reason}` : request.id;
      const row = rows.get(key) ?? { request, repeats: 0 };
      row.repeats++;
      rows.set(key, row);
    }
    return [...rows.values()];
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

/** Each kind has its own limit, as in the proxy. */
function newestOfEachKind(requests: RequestRecord[]): RequestRecord[] {
  let [served, turnedAway] = [0, 0];
  return requests.filter(({ turned_away }) =>
    turned_away ? ++turnedAway <= MAX_TURNED_AWAY : ++served <= MAX_RECORDS,
  );
}

function searchableText(request: RequestRecord): string {
  const steps = [...request.attempts, ...request.skipped].flatMap(({ target, reason }) => [target, reason]);

  const { id, client, agent, status, reason } = request;
  return [id, client, agent, resultOf(request), status, reason, ...steps].join(' ').toLowerCase();
}
