import * as vscode from 'vscode';
import type { Endpoint } from '../../assistants/assistant';
import type { ManualAssistant } from '../../assistants/paste';
import { showDone } from '../confirmation';
import { shortText } from '../plain-text';

const MAX_SHOWN = 120;

/** The list stays open while the user goes to and fro with the values. */
export async function showValues(assistant: ManualAssistant, endpoint: Endpoint): Promise<void> {
  const items = assistant.values(endpoint).map(({ label, value, secret }) => ({
    label,
    value,
    description: secret ? '********' : shortText(value, MAX_SHOWN),
  }));
  const options = {
    title: `${assistant.title}: Click a Value to Copy It`,
    placeHolder: assistant.instructions,
    ignoreFocusOut: true,
  };
  while (true) {
    const item = await vscode.window.showQuickPick(items, options);
    if (!item) return;
    await vscode.env.clipboard.writeText(item.value);
    showDone(`Copied ${item.label}`);
  }
}
