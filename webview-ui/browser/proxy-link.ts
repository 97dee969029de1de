import { createParser } from 'eventsource-parser';

// Session storage is this tab's and this port's alone. A cookie would go to every server on localhost.
const TOKEN_ITEM = 'turnout.token';

/** More than two of the proxy's heartbeats. One that is frozen keeps its connections open. */
const LONGEST_SILENCE_MS = 60_000;

/** The proxy does not know this page, which only a new code can mend. */
export class SignedOutError extends Error {}

async function send(method: string, path: string, body?: object, signal?: AbortSignal): Promise<Response> {
  // Relative, so that a reverse proxy may put Turnout under a prefix.
  const response = await fetch(`.${path}`, {
    method,
    headers: {
      authorization: `Bearer ${sessionStorage.getItem(TOKEN_ITEM)}`,
      'content-type': 'application/json',
    },
    body: body && JSON.stringify(body),
    signal,
  });
  if (response.ok) return response;
  const problem = await response.json().catch(() => ({}));
  const message = problem.message ?? problem.error?.message ?? `The proxy answered ${response.status}.`;
  throw response.status === 401 ? new SignedOutError(message) : new Error(message);
}

export async function callProxy(method: string, path: string, body: object): Promise<unknown> {
  const response = await send(method, path, body);
  return response.json();
}

/** Trades the code in the address, if there is one, for this tab's token, and takes it out of the history. */
export async function signIn(): Promise<void> {
  const code = new URLSearchParams(location.hash.slice(1)).get('code');
  if (code === null) return;
  history.replaceState(null, '', location.pathname);
  const { token } = (await callProxy('POST', '/ui/session', { code })) as { token: string };
  sessionStorage.setItem(TOKEN_ITEM, token);
}

/** Resolves when the stream ends. `EventSource` would not do: it can't send a header. */
export async function readEvents(onEvent: (name: string | undefined, data: unknown) => void): Promise<void> {
  if (sessionStorage.getItem(TOKEN_ITEM) === null) throw new SignedOutError();
  const silence = new AbortController();
  let timer = 0;
  const keepWaiting = (): void => {
    window.clearTimeout(timer);
    timer = window.setTimeout(() => silence.abort(), LONGEST_SILENCE_MS);
  };
  const parser = createParser({ onEvent: ({ event, data }) => onEvent(event, JSON.parse(data)) });
  const write = (text: string): void => {
    keepWaiting();
    parser.feed(text);
  };
  const zone = encodeURIComponent(Intl.DateTimeFormat().resolvedOptions().timeZone);
  keepWaiting();
  const path = `/admin/events?topics=state,activity,totals&time_zone=${zone}`;
  const { body } = await send('GET', path, undefined, silence.signal);
  await body?.pipeThrough(new TextDecoderStream()).pipeTo(new WritableStream({ write }));
}
