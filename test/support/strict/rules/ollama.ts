// Ollama ignores fields that it does not know, but a known field of the wrong type fails Go's decoder.
import * as z from 'zod';
import type { Wire } from '../types.ts';
import { findShapeFault, refuse } from './check.ts';

const THINKING_MODELS = /qwen3(?!-coder)|gpt-oss|deepseek-r1|gemma4/;

const call = z.looseObject({ function: z.looseObject({ name: z.string(), arguments: z.looseObject({}) }) });
const message = z.looseObject({
  role: z.string(),
  content: z.string().nullish(),
  thinking: z.string().nullish(),
  images: z.array(z.base64()).nullish(),
  tool_calls: z.array(call).nullish(),
  tool_name: z.string().nullish(),
  tool_call_id: z.string().nullish(),
});
const property = z.looseObject({
  type: z.union([z.string(), z.array(z.string())]).optional(),
  description: z.string().optional(),
  enum: z.array(z.unknown()).optional(),
});
const parameters = z.looseObject({
  type: z.string().optional(),
  required: z.array(z.string()).nullish(),
  properties: z.record(z.string(), property).nullish(),
});
const definition = z.looseObject({ name: z.string(), parameters: parameters.nullish() });
const options = z.looseObject({
  num_predict: z.number().nullish(),
  num_ctx: z.number().nullish(),
  temperature: z.number().nullish(),
  stop: z.array(z.string()).nullish(),
});

const OLLAMA_SHAPE = z.looseObject({
  model: z.string().min(1),
  messages: z.array(message),
  tools: z.array(z.looseObject({ function: definition })).nullish(),
  format: z.union([z.enum(['json', '']), z.looseObject({})]).nullish(),
  think: z.union([z.boolean(), z.enum(['low', 'medium', 'high', 'max'])]).nullish(),
  keep_alive: z.union([z.number(), z.string().regex(/^(-?([\d.]+(ms|s|m|h))+|0)$/)]).nullish(),
  options: options.nullish(),
  stream: z.boolean().nullish(),
});

export function checkOllama(body: Wire): void {
  const fault = findShapeFault(OLLAMA_SHAPE, body);
  if (fault) refuse(`json: cannot unmarshal into Go struct field ChatRequest.${fault.path.join('.')}`);
  if (body.think && !THINKING_MODELS.test(body.model)) refuse(`"${body.model}" does not support thinking`);
  // The real one answers 200 to these: it only loads the model, or its template skips the message.
  if (body.messages.length === 0) refuse('there are no messages');
  const stranger = body.messages.find(
    ({ role }: Wire) => !['system', 'user', 'assistant', 'tool'].includes(role),
  );
  if (stranger) refuse(`no template shows the role ${stranger.role}`);
}
