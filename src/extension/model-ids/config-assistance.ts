// Completes the model ids in the open config, and marks those that their provider does not list.
import * as vscode from 'vscode';
import type { ProviderModels } from '../../server/providers/types';
import type { ProxyConnection } from '../proxy/proxy-connection';
import { findUnlisted, suggestionsAt } from './model-advice';
import { type ModelPlace, placeAt } from './model-places';

const JSON_FILES = [{ language: 'jsonc' }, { language: 'json' }];
/** An id is not marked while it is being typed. */
const TYPING_PAUSE_MS = 700;

function rangeOf(document: vscode.TextDocument, { start, end }: ModelPlace): vscode.Range {
  return new vscode.Range(document.positionAt(start), document.positionAt(end));
}

export class ConfigAssistance implements vscode.Disposable {
  private readonly marks = vscode.languages.createDiagnosticCollection('turnout-models');
  private readonly subscriptions: vscode.Disposable;
  private lists: ProviderModels[] | undefined;
  private providersSeen = '';
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly connection: ProxyConnection) {
    const { languages, workspace } = vscode;
    const onEdit = (document: vscode.TextDocument): void => {
      if (this.isConfig(document)) this.markSoon();
    };
    this.subscriptions = vscode.Disposable.from(
      this.marks,
      languages.registerCompletionItemProvider(
        JSON_FILES,
        { provideCompletionItems: (document, position) => this.complete(document, position) },
        '"',
        '/',
      ),
      languages.registerCodeActionsProvider(JSON_FILES, {
        provideCodeActions: (document, range) => this.fixesAt(document, range),
      }),
      workspace.onDidOpenTextDocument(onEdit),
      workspace.onDidChangeTextDocument(({ document }) => onEdit(document)),
      workspace.onDidCloseTextDocument(({ uri }) => this.marks.delete(uri)),
      connection.subscribe((status) => {
        if (status.kind !== 'running') return;
        // A provider that is new or has just got its key has a list to give.
        const seen = JSON.stringify(status.state.providers.map(({ name, reason }) => [name, reason]));
        if (seen !== this.providersSeen) this.markSoon();
        this.providersSeen = seen;
      }),
    );
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.subscriptions.dispose();
  }

  private isConfig({ uri }: vscode.TextDocument): boolean {
    const { status, localAdmin } = this.connection;
    if (status.kind !== 'running' || !localAdmin || status.state.config.demo) return false;
    return uri.scheme === 'file' && uri.fsPath === vscode.Uri.file(status.state.config.path).fsPath;
  }

  private async readLists(): Promise<ProviderModels[]> {
    this.lists = (await this.connection.localAdmin?.providerModels().catch(() => undefined)) ?? this.lists;
    return this.lists ?? [];
  }

  private markSoon(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.mark(), TYPING_PAUSE_MS);
  }

  private async mark(): Promise<void> {
    const document = vscode.workspace.textDocuments.find((one) => this.isConfig(one));
    const lists = document && (await this.readLists());
    if (!document || !lists || document.isClosed) return;
    const diagnostics = findUnlisted(document.getText(), lists).map(({ place, message }) => {
      const diagnostic = new vscode.Diagnostic(
        rangeOf(document, place),
        message,
        vscode.DiagnosticSeverity.Warning,
      );
      diagnostic.source = 'Turnout';
      return diagnostic;
    });
    this.marks.set(document.uri, diagnostics);
  }

  private async complete(
    document: vscode.TextDocument,
    position: vscode.Position,
  ): Promise<vscode.CompletionItem[]> {
    const place = this.isConfig(document) && placeAt(document.getText(), document.offsetAt(position));
    if (!place) return [];
    const range = rangeOf(document, place);
    return suggestionsAt(place, this.lists ?? (await this.readLists())).map(
      ({ text, description }, index) => ({
        label: text,
        detail: description,
        kind: vscode.CompletionItemKind.Value,
        insertText: JSON.stringify(text),
        filterText: JSON.stringify(text),
        sortText: String(index).padStart(5, '0'),
        range,
      }),
    );
  }

  private fixesAt(document: vscode.TextDocument, range: vscode.Range): vscode.CodeAction[] {
    if (!this.isConfig(document)) return [];
    return findUnlisted(document.getText(), this.lists ?? [])
      .filter(({ place }) => rangeOf(document, place).intersection(range))
      .map(({ place, nearest }) => {
        const fix = new vscode.CodeAction(`Change to ${nearest}`, vscode.CodeActionKind.QuickFix);
        fix.edit = new vscode.WorkspaceEdit();
        fix.edit.replace(document.uri, rangeOf(document, place), JSON.stringify(nearest));
        return fix;
      });
  }
}
