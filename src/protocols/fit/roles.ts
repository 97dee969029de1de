import type { Quirks } from '../../config/presets/quirks';
import type { Message } from '../conversation';
import { isSystem, rewrite, textPart } from '../parts';
import { alternateRoles } from './plain-history';

const ACKNOWLEDGEMENT: Message = { role: 'assistant', parts: [textPart('Done.')] };

export const ATTACHMENT_NOTE = textPart('(The attachment is in the next user message.)');

export const GO_ON: Message = {
  role: 'user',
  parts: [textPart('Continue from where your last message ends, without repeating it.')],
};

/** Late system text changes role where it stands: moving it to the top would spoil the prompt cache. */
function fitSystemRoles(messages: Message[], quirks: Quirks): Message[] {
  const firstSpoken = messages.findIndex((message) => !isSystem(message));
  return rewrite(messages, (message, index): Message => {
    const isLate = firstSpoken !== -1 && index > firstSpoken;
    if (isSystem(message) && isLate && quirks.noLateSystem) return { ...message, role: 'user' };
    return message.role === 'developer' && quirks.noDeveloperRole ? { ...message, role: 'system' } : message;
  });
}

/** A result's attachments move with the user's words, because chat can only send them as a user message. */
function separateUserFromResults(messages: Message[]): Message[] {
  let carried: Message['parts'] = [];
  return rewrite(messages, (message, index) => {
    if (!message.parts.some((part) => part.type === 'tool-result')) return message;
    const parts = rewrite(message.parts, (part) => {
      if (part.type !== 'tool-result') {
        carried.push(part);
        return [];
      }
      const attachments = part.wire ? [] : part.content.filter((inner) => inner.type !== 'text');
      carried.push(...attachments);
      const content = part.content.filter((inner) => inner.type === 'text');
      return attachments.length === 0 ? part : { ...part, content: [...content, ATTACHMENT_NOTE] };
    });
    const results = parts === message.parts ? message : { ...message, parts };
    const next = messages[index + 1];
    if (next?.parts[0]?.type === 'tool-result') return results;
    const words: Message[] = carried.length > 0 ? [{ role: 'user', parts: carried }] : [];
    carried = [];
    return words.length > 0 || next?.role === 'user' ? [results, ACKNOWLEDGEMENT, ...words] : results;
  });
}

/** Mistral takes the assistant's last word only from a client that marks it as a prefix. */
function endsInPrefill(messages: Message[]): boolean {
  const last = messages.at(-1);
  return last?.role === 'assistant' && !last.wire?.prefix;
}

export function fitRoles(messages: Message[], quirks: Quirks): Message[] {
  let fitted = quirks.noLateSystem || quirks.noDeveloperRole ? fitSystemRoles(messages, quirks) : messages;
  if (quirks.noUserAfterTool) fitted = separateUserFromResults(fitted);
  if (quirks.alternatingRoles) fitted = alternateRoles(fitted);
  return quirks.noPrefill && endsInPrefill(fitted) ? [...fitted, GO_ON] : fitted;
}
