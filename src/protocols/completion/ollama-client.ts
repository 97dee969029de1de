// `/api/generate`, as a client asks for it. It is Ollama's chat with one question, and other names.
import { asObject, asString, isAbsent, type JsonObject } from '../../base/json/value';
import { invalidRequest } from '../client-error';
import type { Conversation } from '../conversation';
import { ollama } from '../ollama';
import { ChatLineWriter } from '../ollama/write-answer';
import { textPart } from '../parts';
import type { ClientSide } from '../protocol';

function readRequest(body: JsonObject): Conversation {
  const { prompt, suffix, system, images, raw: _raw, ...rest } = body;
  const misfit = ['prompt', 'suffix', 'system'].find(
    (f) => !isAbsent(body[f]) && typeof body[f] !== 'string',
  );
  if (misfit) throw invalidRequest(`"${misfit}" must be a string.`, misfit);
  const messages = [{ role: 'user', content: prompt, images }];
  const conversation = ollama.client.readRequest({ ...rest, messages });
  if (suffix) conversation.messages[0]?.parts.push(textPart(String(suffix)));
  const { untranslatable } = conversation;
  // To Ollama itself, this is the way to load or unload a model.
  if (!prompt && !suffix) untranslatable.push('an empty prompt');
  if (body.template) untranslatable.push('a template');
  if (Array.isArray(body.context) && body.context.length > 0) untranslatable.push('a context');
  return { ...conversation, system: system ? [textPart(String(system))] : [] };
}

function asGenerated({ message, ...line }: JsonObject): JsonObject {
  const { content, thinking } = asObject(message) ?? {};
  return { ...line, response: asString(content) ?? '', thinking };
}

export const ollamaGenerateClient: ClientSide = {
  ...ollama.client,
  readRequest,
  createStreamWriter: (request, stamp) => new ChatLineWriter(request, stamp, asGenerated),
  writeAnswer: (answer, request, stamp) => asGenerated(ollama.client.writeAnswer(answer, request, stamp)),
};
