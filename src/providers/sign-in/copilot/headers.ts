import { VERSION } from '../../../base/version';
import type { Conversation } from '../../../protocols/conversation';
import { partsOfType } from '../../../protocols/parts';

const OWN_NAME = `turnout/${VERSION}`;

/** Copilot wants to know the editor. Turnout gives its own name and never poses as another client. */
export const OWN_NAME_HEADERS = {
  'user-agent': OWN_NAME,
  'editor-version': OWN_NAME,
  'editor-plugin-version': OWN_NAME,
};

/** Copilot counts only the user's own turns against the allowance, and must be told of images. */
export function conversationHeaders({ messages }: Conversation): Record<string, string> {
  const last = messages.at(-1);
  const isUsersTurn = last?.role === 'user' && partsOfType(last.parts, 'tool-result').length === 0;
  const parts = messages.flatMap((message) => message.parts);
  const results = partsOfType(parts, 'tool-result').flatMap((result) => result.content);
  const hasImage = partsOfType([...parts, ...results], 'image').length > 0;
  return {
    'x-initiator': isUsersTurn ? 'user' : 'agent',
    ...(hasImage && { 'copilot-vision-request': 'true' }),
  };
}
