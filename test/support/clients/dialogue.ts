import { anthropicDialogue } from './anthropic.ts';
import { ask } from './ask.ts';
import { geminiDialogue } from './gemini.ts';
import { ollamaDialogue } from './ollama.ts';
import { openAiChatDialogue } from './openai-chat.ts';
import { openAiResponsesDialogue } from './openai-responses.ts';
import type { Answer, AskOptions, DialogueFormat, Protocol, ToolCall, ToolDefinition } from './types.ts';

const FORMATS: Record<Protocol, DialogueFormat<unknown>> = {
  'openai-chat': openAiChatDialogue,
  'openai-responses': openAiResponsesDialogue,
  anthropic: anthropicDialogue,
  ollama: ollamaDialogue,
  gemini: geminiDialogue,
};

export interface DialogueOptions extends AskOptions {
  question: string;
  /** Written in the protocol's own form. Native tools in `body.tools` win over these. */
  tools?: ToolDefinition[];
  /** Whether reasoning is sent back (the default), as most assistants do. Continue drops it. */
  keepReasoning?: boolean;
}

/** A conversation that keeps its history as a real client does: in the protocol's own form, sent whole. */
export class Dialogue {
  /** Open to tests that want to damage it. */
  readonly history: unknown[] = [];
  readonly #protocol: Protocol;
  readonly #format: DialogueFormat<unknown>;
  readonly #options: DialogueOptions;
  #openCalls: ToolCall[] = [];

  constructor(protocol: Protocol, options: DialogueOptions) {
    this.#protocol = protocol;
    this.#format = FORMATS[protocol];
    this.#options = options;
    this.say(options.question);
  }

  /** Sends the history and appends the answer. A failure leaves the history as it was. */
  async ask(overrides: Partial<AskOptions> = {}): Promise<Answer> {
    const body = {
      ...this.#format.defaults,
      tools: this.#options.tools?.map((tool) => this.#format.tool(withDefaults(tool))),
      ...this.#options.body,
      ...overrides.body,
      [this.#format.historyField]: this.history,
    };
    const answer = await ask(this.#protocol, { ...this.#options, ...overrides, body });
    this.history.push(...this.#format.assistantTurn(answer, this.#options.keepReasoning ?? true));
    this.#openCalls = answer.tool_calls;
    return answer;
  }

  /** Appends a result for each call of the last answer. */
  answerCalls(output: string | ((call: ToolCall, index: number) => string)): this {
    if (this.#openCalls.length === 0) throw new Error('The last answer left no tool call to answer');
    const results = this.#openCalls.map((call, index) => ({
      call,
      output: typeof output === 'string' ? output : output(call, index),
    }));
    this.history.push(...this.#format.toolResults(results));
    this.#openCalls = [];
    return this;
  }

  /** Appends a user message. Open calls stay unanswered, as they do when a user interrupts. */
  say(text: string): this {
    this.history.push(this.#format.userTurn?.(text) ?? { role: 'user', content: text });
    this.#openCalls = [];
    return this;
  }
}

export function startDialogue(protocol: Protocol, options: DialogueOptions): Dialogue {
  return new Dialogue(protocol, options);
}

function withDefaults(tool: ToolDefinition): Required<ToolDefinition> {
  return {
    name: tool.name,
    description: tool.description ?? `Runs ${tool.name}.`,
    parameters: tool.parameters ?? { type: 'object', properties: {} },
  };
}
