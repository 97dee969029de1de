// The fields of Google's API, from its SDK's types. It reads JSON into protocol buffers, and rejects any other.
import * as z from 'zod';

const object = <Shape extends z.ZodRawShape>(shape: Shape) => z.strictObject(shape).partial();
const struct = z.record(z.string(), z.unknown());
const word = (...words: string[]) => z.string().toUpperCase().pipe(z.enum(words));
const count = z.union([z.int(), z.string().regex(/^\d+$/)]);

const schema: z.ZodType = z.lazy(() =>
  object({
    type: word('STRING', 'NUMBER', 'INTEGER', 'BOOLEAN', 'ARRAY', 'OBJECT', 'NULL'),
    format: z.string(),
    title: z.string(),
    description: z.string(),
    nullable: z.boolean(),
    enum: z.array(z.string()),
    items: schema,
    anyOf: z.array(schema),
    properties: z.record(z.string(), schema),
    required: z.array(z.string()),
    propertyOrdering: z.array(z.string()),
    minItems: count,
    maxItems: count,
    minLength: count,
    maxLength: count,
    minimum: z.number(),
    maximum: z.number(),
    pattern: z.string(),
    default: z.unknown(),
    example: z.unknown(),
  }),
);

const inlineData = z.strictObject({ mimeType: z.string(), data: z.union([z.base64(), z.base64url()]) });

const part = object({
  text: z.string(),
  thought: z.boolean(),
  thoughtSignature: z.string(),
  inlineData,
  fileData: object({ mimeType: z.string(), fileUri: z.url() }),
  functionCall: object({ id: z.string(), name: z.string().min(1), args: struct }).required({ name: true }),
  functionResponse: object({
    id: z.string(),
    name: z.string().min(1),
    response: struct,
    parts: z.array(z.strictObject({ inlineData })),
  }).required({ name: true, response: true }),
});

const declaration = object({
  name: z.string().regex(/^[A-Za-z_][\w.:-]{0,127}$/, 'Invalid function name.'),
  description: z.string(),
  parameters: schema,
  parametersJsonSchema: z.looseObject({}),
  response: schema,
}).required({ name: true });

const generationConfig = object({
  temperature: z.number().min(0).max(2),
  topP: z.number().min(0).max(1),
  topK: z.int(),
  seed: z.int32(),
  presencePenalty: z.number(),
  frequencyPenalty: z.number(),
  candidateCount: z.int(),
  maxOutputTokens: z.int().min(1),
  stopSequences: z.array(z.string()).max(5),
  responseModalities: z.array(word('TEXT', 'IMAGE', 'AUDIO')),
  responseMimeType: z.enum(['text/plain', 'application/json', 'text/x.enum']),
  responseSchema: schema,
  responseJsonSchema: z.looseObject({}),
  thinkingConfig: object({
    includeThoughts: z.boolean(),
    thinkingBudget: z.int().min(-1).max(32_768),
    thinkingLevel: word('THINKING_LEVEL_UNSPECIFIED', 'MINIMAL', 'LOW', 'MEDIUM', 'HIGH'),
  }),
});

export const GEMINI_SHAPE = object({
  contents: z.array(object({ role: z.enum(['user', 'model']), parts: z.array(part) })),
  systemInstruction: object({ role: z.string(), parts: z.array(z.strictObject({ text: z.string() })) }),
  tools: z.array(
    object({ functionDeclarations: z.array(declaration), googleSearch: struct, urlContext: struct }),
  ),
  toolConfig: object({
    functionCallingConfig: object({
      mode: word('AUTO', 'ANY', 'NONE', 'VALIDATED'),
      allowedFunctionNames: z.array(z.string()),
    }),
  }),
  generationConfig,
  safetySettings: z.array(struct),
  cachedContent: z.string(),
});
