// Codex marks what one agent tells another as encrypted. It really is only when OpenAI's model wrote it.
import { asString, type JsonObject } from '../../base/json/value';

const CIPHERTEXT = /^gAAAA[\w=-]{40,}$/;
const UNREADABLE = "(Another provider encrypted this part, and it can't be read here. Ask for it again.)";

export function isClearText(part: JsonObject): boolean {
  return part.type === 'encrypted_content' && !CIPHERTEXT.test(asString(part.encrypted_content) ?? '');
}

export function readEncryptedContent(part: JsonObject): string {
  return isClearText(part) ? (asString(part.encrypted_content) ?? '') : UNREADABLE;
}
