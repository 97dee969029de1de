// Images in the editor's chat messages. Their class is newer than the oldest API that we support.
import * as vscode from 'vscode';

export interface DataPart {
  mimeType: string;
  data: Uint8Array;
}

type DataPartClass = new (data: Uint8Array, mimeType: string) => DataPart;

/** Other data parts, such as cache markers, mean nothing outside the editor. */
export function isImagePart(part: unknown): part is DataPart {
  const { mimeType, data } = (part ?? {}) as Partial<DataPart>;
  return typeof mimeType === 'string' && mimeType.startsWith('image/') && ArrayBuffer.isView(data);
}

/** Nothing in an editor that has no such part. */
export function createImagePart(data: Uint8Array, mimeType: string): DataPart | undefined {
  const { LanguageModelDataPart } = vscode as { LanguageModelDataPart?: DataPartClass };
  return LanguageModelDataPart && new LanguageModelDataPart(data, mimeType);
}
