import { asObject, asString, isObject, type JsonObject, objectsIn } from '../../base/json/value';
import { parseEvent } from '../answer/parse-event';
import type { ProviderEvent } from '../events';
import { type Frame, sseFrame } from '../framing';
import type { StreamReader } from '../protocol';
import { KIND_OF_DELTA } from './deltas';
import { standardName } from './event-names';
import { failureOf, OutputReader } from './read-output';
import { ResponseRepairer } from './response-repairer';
import { readFound } from './search';
import { ENDINGS, StreamRepairer } from './stream-repairer';

/** Every form becomes `{error}`, like the body of an HTTP error, and without the response's echo of the prompt. */
function errorIn(event: JsonObject): JsonObject | undefined {
  if (event.error) return { error: event.error };
  if (event.type === 'error')
    return { error: { code: event.code, message: event.message, param: event.param } };
  const response = asObject(event.response);
  const status = event.type === 'response.failed' ? 'failed' : response?.status;
  return failureOf({ error: response?.error, status });
}

function writeFrame(event: JsonObject): string {
  return sseFrame(event, asString(event.type));
}

export class ResponsesStreamReader implements StreamReader {
  private readonly repairer: ResponseRepairer;
  private readonly stream: StreamRepairer;
  private readonly output = new OutputReader();

  constructor(mintId: () => string) {
    this.repairer = new ResponseRepairer(mintId);
    this.stream = new StreamRepairer(this.repairer);
  }

  read(frame: Frame, events: ProviderEvent[]): string {
    if (!frame.data || frame.data.startsWith('[DONE]')) return frame.text;
    if (frame.event === 'ping') return '';
    const event = parseEvent(frame.data);
    if (!isObject(event)) throw new Error('An event of the stream is not a JSON object.');
    if (frame.event) this.repairer.supply(event, 'type', frame.event);
    this.repairer.set(event, 'type', standardName(event));
    const error = errorIn(event);
    if (error) events.push({ type: 'error', body: error });
    // The official SDK throws on a gateway's own events, and on a keep-alive that comes first.
    if (error || !asString(event.type)?.startsWith('response.')) return '';
    const supplied = this.stream.repair(event);
    let text = '';
    for (const missing of supplied) {
      this.readEvent(missing, events);
      text += writeFrame({ ...missing, sequence_number: event.sequence_number });
    }
    this.readEvent(event, events);
    return text + (this.repairer.takeRepaired() ? writeFrame(event) : frame.text);
  }

  /** Finished items don't show that no more were to come, so only the last event ends an answer. */
  end(): string {
    return '';
  }

  private readEvent(event: JsonObject, events: ProviderEvent[]): void {
    const { type, output_index: position } = event;
    const kind = KIND_OF_DELTA.get(type);
    const item = asObject(event.item);
    if (kind) this.output.delta(position, kind.means, asString(event.delta) ?? '', events);
    else if (item && type === 'response.output_item.added') this.output.begin(position, item, events);
    else if (item && type === 'response.output_item.done') this.output.end(position, item, events);
    else if (ENDINGS.has(type)) this.readEnding(asObject(event.response) ?? {}, events);
  }

  /** Some servers give the citations only here. */
  private readEnding(response: JsonObject, events: ProviderEvent[]): void {
    for (const found of objectsIn(response.output).map(readFound))
      if (found) events.push({ type: 'search', found });
    events.push(this.output.finish(response));
  }
}
