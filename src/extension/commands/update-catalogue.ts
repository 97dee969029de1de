import * as vscode from 'vscode';
import type { CatalogueUpdate } from '../../providers/catalogue/update-catalogue';
import type { ModelReport } from '../../server/providers/types';
import { showDone } from '../confirmation';
import { shortText } from '../plain-text';
import type { Services } from '../services';

const MAX_NAMES_LENGTH = 200;

export async function updateCatalogue({ connection }: Services): Promise<void> {
  const admin = await connection.admin();
  const progress = {
    location: vscode.ProgressLocation.Window,
    title: 'Turnout: Updating the model catalogue',
  };
  const { model_count: count } = await vscode.window.withProgress(progress, () =>
    admin.call<CatalogueUpdate>('POST', '/admin/catalogue/update', {}),
  );
  const { unknown } = await admin.call<ModelReport>('GET', '/admin/models');
  if (unknown.length === 0) {
    showDone(`Updated the catalogue: ${count} models`);
    return;
  }
  const names = shortText(unknown.join(', '), MAX_NAMES_LENGTH);
  void vscode.window.showInformationMessage(
    `Turnout: The newest catalogue lacks ${names} too. Check the name, or set "price" and "max_context" in the config.`,
  );
}
