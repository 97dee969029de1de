import { asNumber, asString, isObject, type JsonObject, stringsIn } from '../../base/json/value';
import { invalidRequest } from '../client-error';
import type { Conversation, OutputFormat, Settings, TextPart } from '../conversation';
import { partsOfType, textPart } from '../parts';
import { field, keysOutside, listField, objectField } from './fields';
import { type Losses, readContentPart } from './read-content';
import { readContents } from './read-contents';
import { readSchema } from './read-schema';
import { readTools } from './read-tools';
import { readThinking } from './thinking';

const CARRIED_FIELDS = new Set([
  ...['model', 'contents', 'systemInstruction'],
  ...['tools', 'toolConfig', 'generationConfig'],
]);

const CARRIED_SETTINGS = new Set([
  ...['temperature', 'topP', 'topK', 'seed', 'presencePenalty', 'frequencyPenalty'],
  ...['maxOutputTokens', 'stopSequences', 'thinkingConfig', 'candidateCount', 'responseModalities'],
  ...['responseMimeType', 'responseSchema', 'responseJsonSchema'],
]);

function readSystem(body: JsonObject, losses: Losses): TextPart[] {
  const instruction = field(body, 'systemInstruction');
  if (!isObject(instruction)) return stringsIn(instruction).map(textPart);
  const parts = listField(instruction, 'parts').map((part) => readContentPart(part, losses));
  const texts = partsOfType(parts, 'text');
  if (texts.length < parts.length) losses.untranslatable.push('media in systemInstruction');
  return texts;
}

function readSettings(config: JsonObject): Settings {
  const number = (name: string): number | undefined => asNumber(field(config, name));
  const stop = stringsIn(field(config, 'stopSequences'));
  return {
    temperature: number('temperature'),
    topP: number('topP'),
    topK: number('topK'),
    seed: number('seed'),
    presencePenalty: number('presencePenalty'),
    frequencyPenalty: number('frequencyPenalty'),
    maxTokens: number('maxOutputTokens') || undefined,
    stop: stop.length > 0 ? stop : undefined,
    thinking: readThinking(objectField(config, 'thinkingConfig')),
  };
}

function readOutput(config: JsonObject): OutputFormat | undefined {
  if (field(config, 'responseMimeType') !== 'application/json') return undefined;
  const schema = objectField(config, 'responseJsonSchema') ?? objectField(config, 'responseSchema');
  return schema ? { schema: readSchema(schema) } : {};
}

function askedOfGoogleAlone(body: JsonObject, config: JsonObject): string[] {
  const mediaType = asString(field(config, 'responseMimeType')) || 'text/plain';
  const modalities = stringsIn(field(config, 'responseModalities'));
  const asked = {
    cachedContent: field(body, 'cachedContent'),
    'several candidates': (asNumber(field(config, 'candidateCount')) ?? 1) > 1,
    logprobs: field(config, 'responseLogprobs'),
    'an answer that is not text': modalities.some((modality) => modality.toUpperCase() !== 'TEXT'),
    'this responseMimeType': mediaType !== 'text/plain' && mediaType !== 'application/json',
  };
  return Object.entries(asked).flatMap(([name, isAsked]) => (isAsked ? name : []));
}

export function readRequest(body: JsonObject): Conversation {
  const contents = isObject(body.contents) ? [body.contents] : body.contents;
  if (!Array.isArray(contents) || contents.length === 0) {
    throw invalidRequest('"contents" must be a list with at least one entry.', 'contents');
  }
  const config = objectField(body, 'generationConfig') ?? {};
  const droppedSettings = keysOutside(config, CARRIED_SETTINGS).map((key) => `generationConfig.${key}`);
  const losses: Losses = {
    dropped: [...keysOutside(body, CARRIED_FIELDS), ...droppedSettings],
    untranslatable: askedOfGoogleAlone(body, config),
  };
  return {
    system: readSystem(body, losses),
    messages: readContents(contents, losses),
    keepsStreamedPieces: true,
    ...readTools(body, losses),
    output: readOutput(config),
    settings: readSettings(config),
    ...losses,
  };
}
