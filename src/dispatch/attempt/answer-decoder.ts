import type { IncomingHttpHeaders } from 'node:http';
import { countBrackets } from '../../base/json/bounds';
import { stringifyExact, tryParseExact } from '../../base/json/exact';
import { isObject } from '../../base/json/value';
import type { ServerConfig } from '../../config/schema/config';
import { MalformedCallError, UnsoundAnswerError } from '../../protocols/answer/unsound';
import type { ProviderEvent } from '../../protocols/events';
import { type Frame, FrameSplitter } from '../../protocols/framing';
import type { ProviderRoute, StreamReader } from '../../protocols/protocol';

/** What one read held: its events, and the same in the provider's own protocol, repaired. */
export interface Decoded {
  events: ProviderEvent[];
  wire: string[];
}

export type AnswerLimits = Pick<ServerConfig, 'max_event_bytes' | 'max_answer_bytes'>;

/** White space, and the bytes of a byte order mark. */
const LEAD_IN = new Set(Buffer.from(' \t\n\v\f\r\ufeff'));

/** What an empty object takes once it is parsed. */
const BYTES_PER_CONTAINER = 56;

function unreadable(message: string): ProviderEvent {
  return { type: 'error', body: { error: { message, status_code: 502 } } };
}

export function tooLarge(limit: keyof AnswerLimits): ProviderEvent {
  return unreadable(`The answer is larger than server.${limit} allows.`);
}

/** The parser's own message would quote the answer. */
function failureToRead(error: unknown): ProviderEvent {
  if (!(error instanceof UnsoundAnswerError)) return unreadable("A part of the answer can't be read.");
  const message = `${error.message}.`;
  if (!(error instanceof MalformedCallError)) return unreadable(message);
  return { type: 'error', body: { error: { message, code: 'tool_use_failed', status_code: 502 } } };
}

/** Nothing while there has been only space. */
function opensEvents(chunk: Buffer): boolean | undefined {
  const mark = chunk.find((byte) => !LEAD_IN.has(byte));
  return mark === undefined ? undefined : !'{[<'.includes(String.fromCharCode(mark));
}

function textOf(pieces: Buffer[]): string {
  const text = (pieces.length === 1 ? (pieces[0] as Buffer) : Buffer.concat(pieces)).toString();
  return text.startsWith('\ufeff') ? text.slice(1) : text;
}

function isOver(events: ProviderEvent[]): boolean {
  const last = events.at(-1)?.type;
  return last === 'finish' || last === 'error';
}

/** Reads the body of a 200. Providers mislabel these and ignore `stream`, so the bytes decide which it is. */
export class AnswerDecoder {
  isStream?: boolean;
  private readonly side: ProviderRoute;
  private readonly limits: AnswerLimits;
  private readonly mintId: () => string;
  private streaming?: { splitter: FrameSplitter; reader: StreamReader };
  private readonly pieces: Buffer[] = [];
  private heldBytes = 0;
  private expectsLines = false;
  /** The weight of the frames that showed nothing, which a reader may keep whole. */
  private unshownBytes = 0;

  constructor(side: ProviderRoute, limits: AnswerLimits, mintId: () => string) {
    this.side = side;
    this.limits = limits;
    this.mintId = mintId;
  }

  /** An answer of one JSON line is both whole and a stream, so there the label and the request decide. */
  expect(headers: IncomingHttpHeaders, askedForStream: boolean): void {
    this.expectsLines = askedForStream || /ndjson/.test(`${headers['content-type']}`);
  }

  push(chunk: Buffer): Decoded {
    this.isStream ??= this.side.framing === 'sse' ? opensEvents(chunk) : this.opensLines(chunk);
    if (!this.isStream) {
      this.pieces.push(chunk);
      this.heldBytes += chunk.length;
      return {
        events: this.heldBytes > this.limits.max_answer_bytes ? [tooLarge('max_answer_bytes')] : [],
        wire: [],
      };
    }
    const bytes = this.pieces.length === 0 ? chunk : Buffer.concat([...this.pieces.splice(0), chunk]);
    const decoded = this.readFrames(this.stream.splitter.push(bytes));
    const isTooLarge = this.stream.splitter.pendingLength > this.limits.max_event_bytes;
    if (isTooLarge && !isOver(decoded.events)) decoded.events.push(tooLarge('max_event_bytes'));
    return decoded;
  }

  /** `wasCut`: the connection broke, so a half-received frame is not one. */
  end(wasCut: boolean): Decoded {
    if (!this.isStream) return wasCut ? { events: [], wire: [] } : this.readWhole();
    const decoded = this.readFrames(wasCut ? [] : this.stream.splitter.end());
    if (!isOver(decoded.events)) decoded.wire.push(this.stream.reader.end(decoded.events));
    return decoded;
  }

  /** Made on first use: a whole answer needs neither. */
  private get stream(): { splitter: FrameSplitter; reader: StreamReader } {
    const { side, mintId } = this;
    this.streaming ??= { splitter: new FrameSplitter(side.framing), reader: side.createStreamReader(mintId) };
    return this.streaming;
  }

  /** JSON lines open just like a whole answer, until the first line turns out to be an object of its own. */
  private opensLines(chunk: Buffer): boolean | undefined {
    if (!chunk.includes('\n')) return undefined;
    const text = textOf([...this.pieces, chunk]).trimStart();
    if (text === '') this.pieces.length = 0;
    if (!text.includes('\n')) return undefined;
    const first = tryParseExact(text.slice(0, text.indexOf('\n')));
    return isObject(first) && (this.expectsLines || first.done === false);
  }

  private readFrames(frames: Frame[]): Decoded {
    const events: ProviderEvent[] = [];
    const wire: string[] = [];
    for (const frame of frames) {
      const text = this.readFrame(frame, events);
      if (events.at(-1)?.type !== 'error') wire.push(text);
      if (isOver(events)) break;
    }
    return { events, wire };
  }

  private readFrame(frame: Frame, events: ProviderEvent[]): string {
    try {
      if (frame.text.length > this.limits.max_event_bytes) {
        events.push(tooLarge('max_event_bytes'));
        return '';
      }
      const before = events.length;
      const text = this.stream.reader.read(frame, events);
      if (frame.data && (events.length === before || !('text' in (events[before] ?? {}))))
        this.weigh(frame.data, events);
      return text;
    } catch (error) {
      events.push(failureToRead(error));
    }
    return '';
  }

  private weigh(data: string, events: ProviderEvent[]): void {
    this.unshownBytes += data.length + BYTES_PER_CONTAINER * countBrackets(data);
    if (this.unshownBytes > this.limits.max_answer_bytes && !isOver(events))
      events.push(tooLarge('max_answer_bytes'));
  }

  private readWhole(): Decoded {
    const text = textOf(this.pieces);
    const body = tryParseExact(text);
    if (Array.isArray(body)) return { events: [{ type: 'error', body }], wire: [] };
    if (!isObject(body)) {
      const problem = text.trimStart().startsWith('<') ? 'a web page' : 'not JSON, or too deeply nested';
      return { events: [unreadable(`The answer was ${text.trim() === '' ? 'empty' : problem}.`)], wire: [] };
    }
    try {
      const { events, repaired } = this.side.readAnswer(body, this.mintId);
      return { events, wire: [repaired ? stringifyExact(repaired) : text] };
    } catch (error) {
      return { events: [failureToRead(error)], wire: [] };
    }
  }
}
