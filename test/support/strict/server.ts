import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text as readText } from 'node:stream/consumers';
import { ANSWER_FORMATS, completeTurn } from './answers/index.ts';
import { errorBody } from './errors.ts';
import { signaturesIn } from './read-request.ts';
import { FLAVOURS, type Flavour, type Reply, type ScriptedAnswer, type Wire } from './types.ts';
import { validate } from './validate.ts';

const ROUTES = {
  'openai-chat': /^\/v1\/chat\/completions($|\?)/,
  'openai-responses': /^\/v1\/responses($|\?)/,
  anthropic: /^\/v1\/messages($|\?)/,
  ollama: /^\/api\/chat($|\?)/,
  gemini: /^\/v1beta\/models\/(?<model>[^/:]+):(generateContent|(?<stream>streamGenerateContent\?alt=sse))$/,
};

const KEY_HEADERS: Partial<Record<Flavour, string>> = {
  anthropic: 'x-api-key',
  'gemini-native': 'x-goog-api-key',
};

export interface ReceivedRequest {
  headers: IncomingHttpHeaders;
  text: string;
  body: Wire;
  /** Why it was rejected, if it was. */
  rejection?: string;
}

export type Responder = (request: ReceivedRequest) => Reply | Promise<Reply>;

export interface StrictOptions {
  model?: string;
  /** The keys that it takes. Each is an account of its own, which can't read another's signatures. */
  keys?: string[];
}

function sendJson(response: ServerResponse, status: number, body: unknown, headers = {}): void {
  response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(JSON.stringify(body));
}

/** A provider on loopback that rejects what the real one rejects, and otherwise follows a script. */
export class StrictProvider {
  readonly flavour: Flavour;
  readonly model: string;
  readonly keys: string[];
  /** Those to the model route, rejected ones included. */
  readonly requests: ReceivedRequest[] = [];
  /** The signatures that it has sent. */
  readonly issued: string[] = [];
  /** Answers when the script has run out. */
  respond: Responder = () => ({ text: `Hello from ${this.flavour}.` });
  readonly #identity = randomUUID();
  readonly #script: (Reply | Responder)[] = [];
  readonly #server = createServer((request, response) => {
    this.#serve(request, response).catch((error) => {
      this.requests.push({ headers: request.headers, text: '', body: {}, rejection: String(error) });
      response.destroy();
    });
  });

  constructor(flavour: Flavour, options: StrictOptions) {
    this.flavour = flavour;
    this.model = options.model ?? FLAVOURS[flavour].model;
    this.keys = options.keys ?? [`strict-${flavour}-key`];
  }

  get protocol() {
    return FLAVOURS[this.flavour].protocol;
  }

  /** The origin, without `/v1`. */
  get url(): string {
    return `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}`;
  }

  /** Its entry under `providers` in Turnout's config. A chat flavour names its preset. */
  get config() {
    const { flavour, protocol, url } = this;
    return {
      ...(flavour !== protocol && { preset: flavour.replace('-native', '') }),
      protocol,
      base_url: protocol.startsWith('openai') ? `${url}/v1` : url,
      api_key: this.keys,
      models: [this.model],
    };
  }

  get rejections(): string[] {
    return this.requests.flatMap((request) => request.rejection ?? []);
  }

  /** Queues one reply for each of the next requests that it accepts. */
  script(...replies: (Reply | Responder)[]): this {
    this.#script.push(...replies);
    return this;
  }

  async listen(): Promise<this> {
    await once(this.#server.listen(0, '127.0.0.1'), 'listening');
    return this;
  }

  async close(): Promise<void> {
    const closed = new Promise((resolve) => this.#server.close(resolve));
    this.#server.closeAllConnections();
    await closed;
  }

  #fail(response: ServerResponse, status: number, message: string, headers = {}): void {
    sendJson(response, status, errorBody(this.flavour, { status, message }), headers);
  }

  async #serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { headers, method, url = '' } = request;
    const text = await readText(request);
    const route = ROUTES[this.protocol].exec(url);
    if (method !== 'POST' || !route) return this.#fail(response, 404, 'Not found');
    const inUrl = route.groups;

    const received: ReceivedRequest = { headers, text, body: JSON.parse(text) };
    this.requests.push(received);
    const apiKey = headers[KEY_HEADERS[this.flavour] ?? ''];
    const key = apiKey ?? headers.authorization?.replace('Bearer ', '');
    if (this.flavour !== 'ollama' && !this.keys.includes(String(key))) {
      received.rejection = 'Incorrect API key provided.';
      return this.#fail(response, 401, received.rejection);
    }
    const account = `${this.#identity} ${key}`;
    const rejection = validate(this.flavour, received.body, { account, headers, model: inUrl?.model });
    received.rejection = rejection?.message;
    if (rejection) return sendJson(response, rejection.status, rejection.body);

    const next = this.#script.shift() ?? this.respond;
    const reply = typeof next === 'function' ? await next(received) : next;
    if (!('fail' in reply)) this.#answer(response, { ...received.body, ...inUrl }, account, reply);
    else if (reply.fail === 'reset') response.destroy();
    else this.#fail(response, reply.fail, reply.message ?? 'The provider is in trouble.', reply.headers);
  }

  #answer(response: ServerResponse, body: Wire, account: string, answer: ScriptedAnswer): void {
    const format = ANSWER_FORMATS[this.protocol];
    const turn = completeTurn(this.flavour, account, body, answer);
    const isStream = body.stream ?? this.protocol === 'ollama';
    const json = isStream ? '' : JSON.stringify(format.whole(turn));
    const { frames, ending } = isStream
      ? format.stream(turn)
      : { frames: [json.slice(0, -1)], ending: ['}'] };
    const start = frames.join('');
    this.issued.push(...signaturesIn(start));
    response.writeHead(200, { 'content-type': isStream ? format.contentType : 'application/json' });
    if (answer.cut) response.write(start, () => response.destroy());
    else if (answer.stalls) response.write(start);
    else response.end(start + ending.join(''));
  }
}

export function startStrictProvider(flavour: Flavour, options: StrictOptions = {}): Promise<StrictProvider> {
  return new StrictProvider(flavour, options).listen();
}
