// What a model can't be made to do, it is asked to do in the system text.
import { stringifyExact } from '../base/json/exact';
import type { OutputFormat, ToolChoice, ToolName } from './conversation';

export function forcesTool(choice: ToolChoice | undefined): choice is 'required' | ToolName {
  return choice === 'required' || typeof choice === 'object';
}

export function toolInstruction(choice: 'required' | ToolName): string {
  const tool = choice === 'required' ? 'one of the tools' : `the tool ${choice.name}`;
  return `You must answer by calling ${tool}.`;
}

export function outputInstruction({ schema }: OutputFormat): string {
  const request = 'Answer with JSON alone, with no other text and no code fence.';
  return schema ? `${request} It must follow this JSON Schema: ${stringifyExact(schema)}` : request;
}
