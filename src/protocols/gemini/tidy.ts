import type { Message } from '../conversation';
import { dropBlanks, partsOf } from '../fit/history';
import { keepIfSame } from '../parts';
import { OPENING } from './write-contents';

function isResult(message: Message | undefined, place: number): boolean {
  return message?.parts.at(place)?.type === 'tool-result';
}

/** A history that was shortened from the front can begin with a call. */
function lacksOpening(messages: Message[]): boolean {
  const firstOfUser = messages.findIndex(({ role }) => role === 'user');
  if (firstOfUser === -1) return true;
  return partsOf(messages.slice(0, firstOfUser)).some(({ type }) => type === 'tool-call');
}

/** Like to like: Google rejects an entry with no parts, and wants all the results of a turn in one entry. */
export function tidyForwarded(messages: Message[]): Message[] {
  const spoken = messages.some(({ parts }) => parts.length === 0) ? dropBlanks(messages) : messages;
  const tidied: Message[] = [];
  for (const message of spoken) {
    const last = tidied.at(-1);
    if (last && isResult(last, -1) && isResult(message, 0)) {
      tidied[tidied.length - 1] = { ...last, parts: [...last.parts, ...message.parts] };
    } else {
      tidied.push(message);
    }
  }
  return lacksOpening(tidied) ? [OPENING, ...tidied] : keepIfSame(messages, tidied);
}
