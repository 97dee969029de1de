// A Chat Completions request from the proxy, as the editor's language-model API takes it.
import type { OpenAI } from 'openai';
import * as vscode from 'vscode';
import { createImagePart } from '../chat/data-parts';

type Message = OpenAI.ChatCompletionMessageParam;
type Part = vscode.LanguageModelInputPart;

const { User, Assistant } = vscode.LanguageModelChatMessageRole;
const DATA_URL = /^data:(image\/[\w.+-]+);base64,/;

/** Something that the editor's models can't take, and another target may. */
export class UnsupportedInput extends Error {}

export function readMessage(message: Message): vscode.LanguageModelChatMessage {
  const content = readContent(message.content);
  if (message.role === 'assistant') {
    const calls = (message.tool_calls ?? []).map(readToolCall);
    return new vscode.LanguageModelChatMessage(Assistant, [...content, ...calls]);
  }
  if (message.role === 'tool') {
    const result = new vscode.LanguageModelToolResultPart(message.tool_call_id, content);
    return new vscode.LanguageModelChatMessage(User, [result]);
  }
  // The API has no system role, so instructions go as the user's.
  return new vscode.LanguageModelChatMessage(User, content);
}

function readContent(content: Message['content']): Part[] {
  if (!content) return [];
  if (typeof content === 'string') return [new vscode.LanguageModelTextPart(content)];
  return content.map((part) => {
    if (part.type === 'text') return new vscode.LanguageModelTextPart(part.text);
    if (part.type === 'refusal') return new vscode.LanguageModelTextPart(part.refusal);
    if (part.type === 'image_url') return readImage(part.image_url.url);
    throw new UnsupportedInput(`This model does not support ${part.type} input.`);
  });
}

function readImage(url: string): Part {
  const [prefix, mimeType] = DATA_URL.exec(url) ?? [];
  const image =
    prefix && mimeType && createImagePart(Buffer.from(url.slice(prefix.length), 'base64'), mimeType);
  if (!image) throw new UnsupportedInput('This model does not support image input of this kind.');
  // The editor takes it, although the types of its oldest supported release do not.
  return image as unknown as Part;
}

function readToolCall(call: OpenAI.ChatCompletionMessageToolCall): vscode.LanguageModelToolCallPart {
  if (call.type === 'custom') throw new UnsupportedInput('This model does not support freeform tools.');
  try {
    const input: object = JSON.parse(call.function.arguments || '{}');
    return new vscode.LanguageModelToolCallPart(call.id, call.function.name, input);
  } catch {
    throw new UnsupportedInput('This model does not support tool calls whose arguments are not JSON.');
  }
}

export function readOptions(
  request: OpenAI.ChatCompletionCreateParams,
): vscode.LanguageModelChatRequestOptions {
  const { temperature, top_p, max_tokens, stop, tool_choice: choice } = request;
  const forced = typeof choice === 'object' && choice.type === 'function' ? choice.function.name : undefined;
  const tools = (choice === 'none' ? [] : (request.tools ?? []))
    .flatMap((tool) => (tool.type === 'function' ? tool.function : []))
    .filter(({ name }) => forced === undefined || name === forced)
    .map(({ name, description = '', parameters }) => ({ name, description, inputSchema: parameters }));
  const { Auto, Required } = vscode.LanguageModelChatToolMode;
  return {
    justification: 'An agent in your Turnout config uses this model.',
    modelOptions: { temperature, top_p, max_tokens, stop },
    tools,
    toolMode: forced !== undefined || choice === 'required' ? Required : Auto,
  };
}
