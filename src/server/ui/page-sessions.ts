import { randomBytes } from 'node:crypto';
import { BoundedMap } from '../../base/bounded-map';
import { type Clock, HOUR, MINUTE } from '../../base/clock';
import { digest } from '../../base/digest';

const CODE_LIFETIME_MS = 5 * MINUTE;
const SESSION_LIFETIME_MS = 24 * HOUR;
const MAX_ISSUED = 100;

/** All that a page's token opens. It can't edit agents, send secrets or get more codes. */
const PAGE_ROUTES = new Set([
  'GET /admin/events',
  'POST /admin/breakers/reset',
  'POST /admin/breakers/open',
  'POST /admin/test',
  'PATCH /workspaces/:name',
]);

/** Secrets that expire. Only their digests are kept, so the time that a lookup takes gives nothing away. */
class ExpiringSecrets {
  private readonly expiries = new BoundedMap<string, number>(MAX_ISSUED);

  constructor(
    private readonly clock: Clock,
    private readonly lifetimeMs: number,
  ) {}

  issue(): string {
    const secret = randomBytes(24).toString('base64url');
    this.expiries.set(digest(secret), this.clock.now() + this.lifetimeMs);
    return secret;
  }

  has(secret: string): boolean {
    return (this.expiries.get(digest(secret)) ?? 0) > this.clock.now();
  }

  withdraw(secret: string): void {
    this.expiries.delete(digest(secret));
  }
}

/** How a browser gets in without the admin token: it trades a one-time code for a token of its own. */
export class PageSessions {
  private readonly codes: ExpiringSecrets;
  private readonly tokens: ExpiringSecrets;

  constructor(clock: Clock) {
    this.codes = new ExpiringSecrets(clock, CODE_LIFETIME_MS);
    this.tokens = new ExpiringSecrets(clock, SESSION_LIFETIME_MS);
  }

  issueCode(): string {
    return this.codes.issue();
  }

  redeem(code: string): string | undefined {
    if (!this.codes.has(code)) return undefined;
    this.codes.withdraw(code);
    return this.tokens.issue();
  }

  admits(token: string, { method, path }: { method: string; path: string }): boolean {
    return PAGE_ROUTES.has(`${method} ${path}`) && this.tokens.has(token);
  }
}
