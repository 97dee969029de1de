import * as z from 'zod';
import { configSchema } from './config';

export type JsonSchema = z.core.JSONSchema.JSONSchema;

let generated: JsonSchema | undefined;

/** The schema for editors. Loading also walks it, to know which keys and types belong where. */
export function configJsonSchema(): JsonSchema {
  generated ??= {
    ...z.toJSONSchema(configSchema, {
      io: 'input',
      target: 'draft-7',
      override: ({ jsonSchema }) => {
        if (jsonSchema.properties) jsonSchema.additionalProperties = false;
      },
    }),
    title: 'Turnout config',
    allowComments: true,
    allowTrailingCommas: true,
  };
  return generated;
}
