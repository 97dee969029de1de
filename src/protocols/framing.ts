// Cuts a provider's bytes into frames, wherever the network happened to split them.
import { StringDecoder } from 'node:string_decoder';
import { stringifyExact } from '../base/json/exact';
import type { Json } from '../base/json/value';

export type Framing = 'sse' | 'lines';

export interface Frame {
  /** The frame as it came, with its line ends. */
  text: string;
  event?: string;
  /** Absent for a comment or a blank line. */
  data?: string;
}

export function sseFrame(data: Json, event?: string): string {
  return `${event ? `event: ${event}\n` : ''}data: ${stringifyExact(data)}\n\n`;
}

export function lineFrame(data: Json): string {
  return `${stringifyExact(data)}\n`;
}

const USUAL_OPENING = /(?:event: [^\n]*\n)?data: /y;

function fieldValue(line: string, nameLength: number): string {
  return line.slice(line[nameLength + 1] === ' ' ? nameLength + 2 : nameLength + 1);
}

export class FrameSplitter {
  private readonly framing: Framing;
  private readonly decoder = new StringDecoder('utf8');
  private partialLine = '';
  private frame: Frame = { text: '' };
  private isAtStart = true;
  private endedInCarriageReturn = false;

  constructor(framing: Framing) {
    this.framing = framing;
  }

  /** The size of the frame that is still incomplete. */
  get pendingLength(): number {
    return this.frame.text.length + this.partialLine.length;
  }

  push(bytes: Buffer): Frame[] {
    const text = this.withPlainLineEnds(this.decoder.write(bytes));
    const frames: Frame[] = [];
    let start = 0;
    while (start < text.length) {
      const usual = this.usualFrameAt(text, start);
      if (usual) {
        frames.push(usual);
        start += usual.text.length;
        continue;
      }
      const end = text.indexOf('\n', start);
      if (end === -1) break;
      const frame = this.takeLine(this.partialLine + text.slice(start, end));
      if (frame) frames.push(frame);
      this.partialLine = '';
      start = end + 1;
    }
    this.partialLine += text.slice(start);
    return frames;
  }

  /** Some providers leave the last frame without its blank line, and Google ends with an error as bare JSON. */
  end(): Frame[] {
    return this.push(Buffer.from('\n\n')).filter(
      ({ data, text }) => data !== undefined || text.startsWith('{'),
    );
  }

  /** Nearly every frame comes whole and in one form, and then needs no work for each line. */
  private usualFrameAt(text: string, start: number): Frame | undefined {
    if (this.framing !== 'sse' || this.pendingLength > 0) return undefined;
    USUAL_OPENING.lastIndex = start;
    if (!USUAL_OPENING.test(text)) return undefined;
    const dataStart = USUAL_OPENING.lastIndex;
    const dataEnd = text.indexOf('\n', dataStart);
    if (dataEnd === -1 || text[dataEnd + 1] !== '\n') return undefined;
    const eventEnd = dataStart - '\ndata: '.length;
    return {
      text: text.slice(start, dataEnd + 2),
      event: eventEnd > start ? text.slice(start + 'event: '.length, eventEnd) : undefined,
      data: text.slice(dataStart, dataEnd),
    };
  }

  private withPlainLineEnds(decoded: string): string {
    if (decoded === '') return decoded;
    const skipsFirst = this.isAtStart
      ? decoded[0] === '\uFEFF'
      : this.endedInCarriageReturn && decoded[0] === '\n';
    const text = skipsFirst ? decoded.slice(1) : decoded;
    this.isAtStart = false;
    this.endedInCarriageReturn = decoded.endsWith('\r');
    return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
  }

  private takeLine(line: string): Frame | undefined {
    if (this.framing === 'lines') return line.trim() === '' ? undefined : { text: `${line}\n`, data: line };
    const { frame } = this;
    if (line === '' && frame.text === '') return undefined;
    frame.text += `${line}\n`;
    if (line === '') {
      this.frame = { text: '' };
      return frame;
    }
    if (line.startsWith('data:') || line === 'data') {
      const value = fieldValue(line, 'data'.length);
      frame.data = frame.data === undefined ? value : `${frame.data}\n${value}`;
    } else if (line.startsWith('event:') || line === 'event') {
      frame.event = fieldValue(line, 'event'.length);
    }
    return undefined;
  }
}
