// Offers each agent as a model to the editor's own chat and to other extensions.
import { isDeepStrictEqual } from 'node:util';
import * as vscode from 'vscode';
import { messageOf } from '../../base/thrown';
import { plainText } from '../plain-text';
import type { Services } from '../services';
import { type AgentModel, agentModels, VENDOR } from './agent-models';
import { type AnswerPiece, streamAnswer } from './stream-answer';
import { writeChatRequest, writeMessage } from './write-chat-request';

const CHARACTERS_PER_TOKEN = 4;
const TOKENS_PER_IMAGE = 1500;

class AgentChatProvider implements vscode.LanguageModelChatProvider<AgentModel>, vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChangeLanguageModelChatInformation = this.changed.event;
  private readonly subscription: vscode.Disposable;
  /** Kept while the proxy restarts, or the chat would drop the user's choice. */
  private models: AgentModel[] = [];

  constructor(private readonly services: Services) {
    this.subscription = services.connection.subscribe((status) => {
      if (status.kind !== 'running') return;
      const models = agentModels(status.state);
      if (isDeepStrictEqual(models, this.models)) return;
      this.models = models;
      this.changed.fire();
    });
  }

  async provideLanguageModelChatInformation(): Promise<AgentModel[]> {
    // A proxy that can't start has already been reported.
    await this.services.connection.admin().catch(() => undefined);
    return this.models;
  }

  async provideLanguageModelChatResponse(
    model: AgentModel,
    messages: readonly vscode.LanguageModelChatRequestMessage[],
    options: vscode.ProvideLanguageModelChatResponseOptions,
    progress: vscode.Progress<vscode.LanguageModelResponsePart>,
    token: vscode.CancellationToken,
  ): Promise<void> {
    const request = new AbortController();
    const cancellation = token.onCancellationRequested(() => request.abort());
    try {
      const { connection, clientKey } = this.services;
      const endpoint = { baseUrl: await connection.baseUrl(), key: await clientKey() };
      const body = writeChatRequest(model.id, messages, options);
      for await (const piece of streamAnswer(endpoint, body, request.signal)) progress.report(toPart(piece));
    } catch (error) {
      if (token.isCancellationRequested) throw new vscode.CancellationError();
      throw new Error(plainText(messageOf(error)));
    } finally {
      cancellation.dispose();
    }
  }

  async provideTokenCount(
    _model: AgentModel,
    input: string | vscode.LanguageModelChatRequestMessage,
  ): Promise<number> {
    if (typeof input === 'string') return Math.ceil(input.length / CHARACTERS_PER_TOKEN);
    let images = 0;
    const text = JSON.stringify(writeMessage(input), (key, value) => {
      if (key !== 'image_url') return value;
      images++;
      return undefined;
    });
    return Math.ceil(text.length / CHARACTERS_PER_TOKEN) + images * TOKENS_PER_IMAGE;
  }

  dispose(): void {
    this.subscription.dispose();
    this.changed.dispose();
  }
}

function toPart(piece: AnswerPiece): vscode.LanguageModelResponsePart {
  if (piece.type === 'text') return new vscode.LanguageModelTextPart(piece.text);
  return new vscode.LanguageModelToolCallPart(piece.id, piece.name, piece.input);
}

export function registerChatProvider(services: Services): vscode.Disposable {
  const provider = new AgentChatProvider(services);
  try {
    return vscode.Disposable.from(vscode.lm.registerLanguageModelChatProvider(VENDOR, provider), provider);
  } catch (error) {
    // Some forks leave this API out, and everything else works there.
    services.output.info(`This editor's chat takes no models from extensions: ${messageOf(error)}`);
    return provider;
  }
}
