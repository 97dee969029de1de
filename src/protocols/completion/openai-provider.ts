// A provider's `/v1/completions`.
import { asString, isObject, type Json, type JsonObject, objectsIn } from '../../base/json/value';
import { failedEnding, isCutShort, meaningOfEnding } from '../answer/endings';
import type { FinishReason, ProviderEvent, Usage } from '../events';
import type { Frame } from '../framing';
import { openAiChat } from '../openai-chat';
import { DONE_FRAME } from '../openai-chat/read-stream';
import { readUsage } from '../openai-chat/usage';
import { openAiEndpoint } from '../openai-common';
import type { ProviderRoute, StreamReader, WholeReading } from '../protocol';

class CompletionReader implements StreamReader {
  private reason?: FinishReason;
  private usage?: Usage;
  private hasText = false;

  read(frame: Frame, events: ProviderEvent[]): string {
    if (!frame.data) return frame.text;
    if (frame.data.startsWith('[DONE]')) return this.close(events);
    this.readChunk(JSON.parse(frame.data), events);
    return frame.text;
  }

  end(events: ProviderEvent[]): string {
    if (!this.reason) return '';
    events.push({ type: 'finish', reason: this.reason, usage: this.usage });
    return DONE_FRAME;
  }

  /** The provider says that the answer is whole, with or without a finish reason. */
  close(events: ProviderEvent[]): string {
    if (this.hasText) this.reason ??= 'stop';
    return this.end(events);
  }

  readChunk(chunk: Json, events: ProviderEvent[]): void {
    if (!isObject(chunk) || chunk.error || chunk.object === 'error') {
      events.push({ type: 'error', body: chunk });
      return;
    }
    this.usage = readUsage(chunk) ?? this.usage;
    for (const choice of objectsIn(chunk.choices)) {
      const text = asString(choice.text);
      if (text) events.push({ type: 'text', text });
      this.hasText ||= Boolean(text);
      const ending = asString(choice.finish_reason);
      if (!ending) continue;
      const meaning = meaningOfEnding(ending);
      if (meaning === 'failed') throw failedEnding(ending);
      this.reason = isCutShort(meaning) ? meaning : 'stop';
    }
  }
}

function readAnswer(body: JsonObject): WholeReading {
  const events: ProviderEvent[] = [];
  const reader = new CompletionReader();
  reader.readChunk(body, events);
  reader.close(events);
  return { events };
}

const usual: ProviderRoute = {
  framing: 'sse',
  endpoint: (basePath) => openAiEndpoint(basePath, 'completions'),
  createStreamReader: () => new CompletionReader(),
  readAnswer,
};

export const OPENAI_COMPLETION_ROUTES = {
  usual,
  beta: {
    ...usual,
    endpoint: (path) =>
      openAiEndpoint(path, 'completions').replace(/(\/v1|\/beta)?(?=\/completions$)/, '/beta'),
  },
  fim: { ...openAiChat.provider, endpoint: (basePath) => openAiEndpoint(basePath, 'fim/completions') },
} satisfies Record<string, ProviderRoute>;
