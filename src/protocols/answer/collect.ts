import type { Answer, AnswerPart, Finish, OrderedEvent } from '../events';

type WrittenPart = Extract<AnswerPart, { text: string }>;

/** The whole answer that a finished run of events describes. */
export function collectAnswer(model: string, events: readonly OrderedEvent[]): Answer {
  const parts: AnswerPart[] = [];
  let finish: Finish | undefined;
  let open: WrittenPart | undefined;
  for (const event of events) {
    if (event.type === 'text' || event.type === 'refusal' || event.type === 'reasoning') {
      if (!open || open.type !== event.type) {
        open = { type: event.type, text: '' } as WrittenPart;
        parts.push(open);
      }
      open.text += event.text;
      continue;
    }
    if (event.type === 'reasoning-end' && open?.type === 'reasoning') open.signature = event.signature;
    else if (event.type === 'reasoning-end')
      parts.push({ type: 'reasoning', text: '', signature: event.signature });
    else if (event.type === 'tool-end') parts.push(event.call);
    else if (event.type === 'finish') finish = event;
    open = undefined;
  }
  if (!finish) throw new Error('The answer has not finished.');
  return { model, parts, finish };
}
