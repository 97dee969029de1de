// What a router model is asked, and how its reply is read.
import type { Message } from '../../protocols/conversation';
import type { Target } from '../../providers/target';
import type { StrategyInput } from './strategy';

const EXCERPT_LENGTH = 2000;
/** Claude Code puts pages of these before the user's own words. */
const REMINDER_TAG = '<system-reminder>';

function ownWords({ role, parts }: Message): string[] {
  if (role !== 'user') return [];
  return parts.flatMap((part) =>
    part.type === 'text' && !part.text.startsWith(REMINDER_TAG) ? part.text : [],
  );
}

function describe({ id, config }: Target): string {
  return config.description ? `- ${id}: ${config.description}` : `- ${id}`;
}

export function questionFor({ targets, conversation }: StrategyInput): string {
  const last = conversation?.messages.findLast((message) => ownWords(message).length > 0);
  const excerpt = last ? ownWords(last).join('\n').slice(0, EXCERPT_LENGTH) : '';
  return [
    'Choose the model that is best suited to the request below. Do not carry out the request.',
    `Models:\n${targets.map(describe).join('\n')}`,
    // A cut between the halves of an emoji leaves text that some providers refuse.
    `<request>\n${excerpt.replace(/[\ud800-\udbff]$/, '')}\n</request>`,
    'Reply with the name of one model from the list, exactly as it is written there, and nothing else.',
  ].join('\n\n');
}

/** The one target that the reply names. Models add quotes, full stops and thoughts, which are forgiven. */
export function readPick(reply: string, targets: Target[]): string | undefined {
  const afterThoughts = reply.split('</think>').at(-1) ?? '';
  const words = afterThoughts.toLowerCase().split(/[\s"'`*,;()<>[\]{}]+/);
  const names = new Set(words.flatMap((word) => [word, word.slice(0, word.search(/[.:!]{0,3}$/))]));
  const byId = targets.filter(({ id }) => names.has(id.toLowerCase()));
  const named = byId.length > 0 ? byId : targets.filter(({ model }) => names.has(model.toLowerCase()));
  return named.length === 1 ? named[0]?.id : undefined;
}
