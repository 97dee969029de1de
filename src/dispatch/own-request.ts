// Requests that come from this process, not over HTTP: the library's, and the questions to a router model.
import type { IncomingHttpHeaders } from 'node:http';
import { parseDocument } from '../base/json/document';
import type { OrderedEvent } from '../protocols/events';
import type { ClientRequest } from '../protocols/protocol';
import { PROTOCOLS } from '../protocols/registry';
import type { Target } from '../providers/target';
import type { AnswerSink } from './sink';

/** Reads an OpenAI chat request. Throws as the server's reading of one does. */
export function chatRequest(body: object, headers: IncomingHttpHeaders = {}): ClientRequest {
  const protocol = 'openai-chat';
  const { client } = PROTOCOLS[protocol];
  const document = parseDocument(Buffer.from(JSON.stringify(body)));
  const conversation = client.readRequest(document.value);
  return { protocol, document, headers, conversation, stream: client.wantsStream(document.value) };
}

/** Keeps a whole answer. */
export class CollectingSink implements AnswerSink {
  readonly takesWire = false;
  readonly events: OrderedEvent[] = [];
  target?: Target;

  open(target: Target): void {
    this.target = target;
  }

  relay(): boolean {
    throw new Error('This sink takes only events.');
  }

  write(events: OrderedEvent[]): boolean {
    for (const event of events) this.events.push(event);
    return true;
  }

  onDrain(_resume: () => void): () => void {
    return () => {};
  }
}
