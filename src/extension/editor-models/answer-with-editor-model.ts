import { randomUUID } from 'node:crypto';
import type { ServerResponse } from 'node:http';
import type { OpenAI } from 'openai';
import * as vscode from 'vscode';
import { VENDOR } from '../chat/agent-models';
import { writeToolCall } from '../chat/write-chat-request';
import { readMessage, readOptions } from './read-chat-request';

type Delta = OpenAI.ChatCompletionChunk.Choice.Delta;

/** Turnout's own are left out: an agent would call itself. */
export async function listEditorModels(): Promise<vscode.LanguageModelChat[]> {
  const models = await vscode.lm.selectChatModels();
  return models.filter(({ vendor }) => vendor !== VENDOR);
}

/** Always streams. The proxy converts that for a client that wants a whole answer. */
export async function answerWithEditorModel(
  request: OpenAI.ChatCompletionCreateParams,
  response: ServerResponse,
  token: vscode.CancellationToken,
): Promise<void> {
  const model = (await listEditorModels()).find(({ id }) => id === request.model);
  if (!model)
    throw vscode.LanguageModelError.NotFound(`The model ${request.model} does not exist in the editor.`);

  const head = {
    id: `chatcmpl-${randomUUID()}`,
    object: 'chat.completion.chunk',
    created: Math.floor(Date.now() / 1000),
    model: model.id,
  };
  const send = (delta: Delta, finish_reason: string | null = null): void => {
    const isFirst = !response.headersSent;
    if (isFirst) response.writeHead(200, { 'content-type': 'text/event-stream' });
    const choice = { index: 0, delta: isFirst ? { role: 'assistant', ...delta } : delta, finish_reason };
    response.write(`data: ${JSON.stringify({ ...head, choices: [choice] })}\n\n`);
  };

  const answer = await model.sendRequest(request.messages.map(readMessage), readOptions(request), token);
  let calls = 0;
  for await (const part of answer.stream) {
    if (part instanceof vscode.LanguageModelTextPart) send({ content: part.value });
    if (part instanceof vscode.LanguageModelToolCallPart) {
      send({ tool_calls: [{ index: calls++, ...writeToolCall(part) }] });
    }
  }
  send({}, calls > 0 ? 'tool_calls' : 'stop');
  response.end('data: [DONE]\n\n');
}
