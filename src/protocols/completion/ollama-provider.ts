// A provider's `/api/generate`.
import { asString, isObject, type Json } from '../../base/json/value';
import type { ProviderEvent } from '../events';
import { ollamaEndpoint } from '../ollama/connection';
import { readFinish } from '../ollama/ending';
import type { ProviderRoute } from '../protocol';

function readLine(line: Json): ProviderEvent[] {
  if (!isObject(line) || line.error) return [{ type: 'error', body: line }];
  const events: ProviderEvent[] = [];
  const thinking = asString(line.thinking);
  if (thinking) events.push({ type: 'reasoning', text: thinking });
  const text = asString(line.response);
  if (text) events.push({ type: 'text', text });
  if (line.done === true) events.push(readFinish(line, false));
  return events;
}

export const ollamaGenerateRoute: ProviderRoute = {
  framing: 'lines',
  endpoint: (basePath) => ollamaEndpoint(basePath, 'generate'),
  createStreamReader: () => ({
    read(frame, events) {
      events.push(...readLine(JSON.parse(frame.data ?? '')));
      return frame.text;
    },
    end: () => '',
  }),
  readAnswer: (body) => ({ events: readLine(body) }),
};
