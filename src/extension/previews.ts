// Read-only documents made of text that is in no file, for diffs.
import * as vscode from 'vscode';
import { BoundedMap } from '../base/bounded-map';
import { plainText } from './plain-text';

const SCHEME = 'turnout-preview';
const MAX_PREVIEWS = 50;

export interface Comparison {
  title: string;
  /** Its extension picks the highlighting. */
  fileName: string;
  before: string;
  after: string;
}

export class Previews implements vscode.Disposable {
  private readonly texts = new BoundedMap<string, string>(MAX_PREVIEWS);
  private count = 0;
  private readonly registration = vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
    provideTextDocumentContent: ({ query }) => this.texts.get(query) ?? '',
  });

  /** The keyboard stays where it is, so that a list or a question can go on beside the diff. */
  async showDiff({ title, fileName, before, after }: Comparison): Promise<vscode.Disposable> {
    const [left, right] = [this.add(fileName, before), this.add(fileName, after)];
    const options = { preview: true, preserveFocus: true };
    await vscode.commands.executeCommand('vscode.diff', left, right, plainText(title), options);
    return { dispose: () => void closeDiff(right) };
  }

  showText(fileName: string, text: string): Thenable<vscode.TextEditor> {
    return vscode.window.showTextDocument(this.add(fileName, text));
  }

  dispose(): void {
    this.registration.dispose();
  }

  private add(fileName: string, text: string): vscode.Uri {
    const query = String(this.count++);
    this.texts.set(query, text);
    return vscode.Uri.from({ scheme: SCHEME, path: `/${fileName}`, query });
  }
}

function closeDiff(modified: vscode.Uri): Thenable<boolean> {
  const tabs = vscode.window.tabGroups.all
    .flatMap((group) => group.tabs)
    .filter(({ input }) => input instanceof vscode.TabInputTextDiff && `${input.modified}` === `${modified}`);
  return vscode.window.tabGroups.close(tabs, true);
}
