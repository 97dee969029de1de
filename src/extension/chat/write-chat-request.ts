// The editor's chat messages, as a Chat Completions request to the proxy.
import type { OpenAI } from 'openai';
import * as vscode from 'vscode';
import { isImagePart } from './data-parts';

type Message = OpenAI.ChatCompletionMessageParam;
type EditorMessage = vscode.LanguageModelChatRequestMessage;

/** The editor's own chat sends this role, which the stable enum leaves out. */
const SYSTEM_ROLE: number = 3;
const SAMPLING_OPTIONS = ['temperature', 'top_p', 'max_tokens', 'stop'];
const NO_PARAMETERS = { type: 'object', properties: {} };

export function writeChatRequest(
  model: string,
  messages: readonly EditorMessage[],
  { tools = [], toolMode, modelOptions = {} }: vscode.ProvideLanguageModelChatResponseOptions,
): OpenAI.ChatCompletionCreateParamsStreaming {
  const sampling = Object.entries(modelOptions).filter(([name]) => SAMPLING_OPTIONS.includes(name));
  const mustCallTool = tools.length > 0 && toolMode === vscode.LanguageModelChatToolMode.Required;
  return {
    ...Object.fromEntries(sampling),
    model,
    stream: true,
    stream_options: { include_usage: true },
    messages: messages.flatMap(writeMessage),
    tools: tools.length > 0 ? tools.map(writeTool) : undefined,
    tool_choice: mustCallTool ? 'required' : undefined,
  };
}

function writeTool({
  name,
  description,
  inputSchema,
}: vscode.LanguageModelChatTool): OpenAI.ChatCompletionTool {
  return {
    type: 'function',
    function: { name, description, parameters: { ...(inputSchema ?? NO_PARAMETERS) } },
  };
}

export function writeMessage({ role, content }: EditorMessage): Message[] {
  if (role === SYSTEM_ROLE) return [{ role: 'system', content: textOf(content) }];
  if (role === vscode.LanguageModelChatMessageRole.Assistant) return writeAssistantTurn(content);
  return writeUserTurn(content);
}

function writeAssistantTurn(parts: readonly unknown[]): Message[] {
  const text = textOf(parts);
  const calls = parts.filter((part) => part instanceof vscode.LanguageModelToolCallPart).map(writeToolCall);
  if (calls.length > 0) return [{ role: 'assistant', content: text || null, tool_calls: calls }];
  return text ? [{ role: 'assistant', content: text }] : [];
}

export function writeToolCall({
  callId,
  name,
  input,
}: vscode.LanguageModelToolCallPart): OpenAI.ChatCompletionMessageFunctionToolCall {
  return { id: callId, type: 'function', function: { name, arguments: JSON.stringify(input ?? {}) } };
}

/** A tool message can hold no image, so a tool's images follow it in a user message. */
function writeUserTurn(parts: readonly unknown[]): Message[] {
  const results = parts.filter((part) => part instanceof vscode.LanguageModelToolResultPart);
  const messages = results.map(
    ({ callId, content }): Message => ({ role: 'tool', tool_call_id: callId, content: textOf(content) }),
  );
  const shown = [...results.flatMap(({ content }) => content.filter(isImagePart)), ...parts];
  const text = textOf(shown);
  if (shown.some(isImagePart)) messages.push({ role: 'user', content: shown.flatMap(writeContentPart) });
  else if (text) messages.push({ role: 'user', content: text });
  return messages;
}

function writeContentPart(part: unknown): OpenAI.ChatCompletionContentPart[] {
  if (isImagePart(part)) {
    const url = `data:${part.mimeType};base64,${Buffer.from(part.data).toString('base64')}`;
    return [{ type: 'image_url', image_url: { url } }];
  }
  const text = textOf([part]);
  return text ? [{ type: 'text', text }] : [];
}

function textOf(parts: readonly unknown[]): string {
  const texts = parts.map((part) => {
    if (part instanceof vscode.LanguageModelTextPart) return part.value;
    return part instanceof vscode.LanguageModelPromptTsxPart ? JSON.stringify(part.value) : '';
  });
  return texts.join('');
}
