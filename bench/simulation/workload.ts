// A developer's day with a coding assistant: conversations of a few messages, each followed by a tool loop.
import { MINUTE, SECOND } from '../../src/base/clock';
import { between, seededRandom } from './random';
import { DAY_MS } from './world';

export interface Step {
  /** After the answer before it, or from the start of the day for a conversation's first. */
  pauseMs: number;
  /** What it adds to the history. */
  messages: object[];
}

const CONVERSATIONS = 40;
const MESSAGES_EACH = 3;
const MOST_TOOL_CALLS = 12;

function filler(tokens: number): string {
  return 'word'.repeat(tokens);
}

function toolStep(id: string, pauseMs: number): Step {
  const call = { id, type: 'function', function: { name: 'read', arguments: '{}' } };
  const result = { role: 'tool', tool_call_id: id, content: filler(800) };
  return { pauseMs, messages: [{ role: 'assistant', tool_calls: [call] }, result] };
}

export function conversationOf(body: Buffer): string {
  return /Conversation \d+/.exec(body.toString('latin1', 0, 200))?.[0] ?? '';
}

export function drawConversations(seed: number): Step[][] {
  const random = seededRandom(`workload ${seed}`);
  return Array.from({ length: CONVERSATIONS }, (_, conversation) => {
    const opening = { role: 'user', content: `Conversation ${conversation}. ${filler(8000)}` };
    const steps: Step[] = [{ pauseMs: between(random, 0, DAY_MS - 20 * MINUTE), messages: [opening] }];
    for (let message = 1; message <= MESSAGES_EACH; message++) {
      const calls = Math.floor(between(random, 0, MOST_TOOL_CALLS + 1));
      for (let call = 0; call < calls; call++) {
        steps.push(toolStep(`call_${message}_${call}`, between(random, 1, 15) * SECOND));
      }
      if (message === MESSAGES_EACH) break;
      const exchange = [
        { role: 'assistant', content: filler(300) },
        { role: 'user', content: filler(50) },
      ];
      steps.push({ pauseMs: between(random, 0.5, 8) * MINUTE, messages: exchange });
    }
    return steps;
  });
}
