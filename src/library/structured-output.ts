import * as z from 'zod';
import { messageOf } from '../base/thrown';
import type { ChatResult, OutputOptions } from './chat-types';
import { ValidationError } from './errors';

interface Issue {
  message: string;
  path?: readonly (PropertyKey | { key: PropertyKey })[];
}

type Validation = { value: unknown; issues?: undefined } | { issues: readonly Issue[] };

/** The parts of Standard Schema that are used here. */
interface Standard {
  validate(value: unknown): Validation | Promise<Validation>;
  jsonSchema?: { input(options: { target: string }): object };
}

export interface StructuredOutput {
  fields: object;
  read(result: ChatResult): Promise<unknown>;
}

const FENCE = /^```(?:json)?|```$/g;

function resolveSchema(schema: object): { jsonSchema: object; standard: Standard } {
  try {
    if (!('~standard' in schema)) {
      const standard = z.fromJSONSchema(schema as z.core.JSONSchema.JSONSchema)['~standard'];
      return { jsonSchema: schema, standard };
    }
    const standard = schema['~standard'] as Standard;
    if (!standard.jsonSchema)
      throw new Error('It has no JSON Schema form. Use Zod 4.2 or later, or a JSON Schema.');
    return { jsonSchema: standard.jsonSchema.input({ target: 'draft-2020-12' }), standard };
  } catch (cause) {
    throw new ValidationError('invalid_argument', `The schema can't be used: ${messageOf(cause)}`, { cause });
  }
}

function parse({ text, target, finishReason }: ChatResult): unknown {
  try {
    // Models whose provider can't enforce a format often wrap it as Markdown.
    return JSON.parse(text.trim().replace(FENCE, ''));
  } catch (cause) {
    const hint = finishReason === 'length' ? ' It was cut short: raise "maxTokens".' : '';
    throw new ValidationError('invalid_output', `The answer from ${target} is not JSON.${hint}`, { cause });
  }
}

function describe({ path = [], message }: Issue): string {
  const steps = path.map((step) => String(typeof step === 'object' ? step.key : step));
  return steps.length === 0 ? message : `${steps.join('.')}: ${message}`;
}

export function structuredOutput(
  schema: object,
  { name = 'answer', strict }: OutputOptions,
): StructuredOutput {
  const { jsonSchema, standard } = resolveSchema(schema);
  return {
    fields: { response_format: { type: 'json_schema', json_schema: { name, schema: jsonSchema, strict } } },
    async read(result) {
      const validation = await standard.validate(parse(result));
      if (!validation.issues) return validation.value;
      const problems = validation.issues.map(describe).join('; ');
      const message = `The answer from ${result.target} does not fit the schema. ${problems}`;
      throw new ValidationError('invalid_output', message, { cause: validation.issues });
    },
  };
}
