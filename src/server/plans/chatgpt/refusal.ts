import type { IncomingHttpHeaders } from 'node:http';

/** A whole answer of the plan's service that is not the model's. It goes to Codex alone: it may quote the sign-in. */
export interface Refusal {
  status: number;
  headers: IncomingHttpHeaders;
  body: string;
}
