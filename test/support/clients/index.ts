export { asExpectation, ask } from './ask.ts';
export { type Dialogue, type DialogueOptions, startDialogue } from './dialogue.ts';
export {
  type Answer,
  type AskOptions,
  type Finish,
  PROTOCOLS,
  type Protocol,
  type ToolCall,
  type ToolDefinition,
} from './types.ts';
