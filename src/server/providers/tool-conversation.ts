// The tiny conversation that `turnout test` has with a target: a tool call, and an answer to its result.
import type { OpenAI } from 'openai';
import { tryParseExact } from '../../base/json/exact';
import { isObject } from '../../base/json/value';
import { messageOf } from '../../base/thrown';
import type { TestResult } from './types';

type TestOutcome = Pick<TestResult, 'ok' | 'reason'>;

const QUESTION = 'Call get_weather for Oslo, then tell me the temperature in one short sentence.';
const TOOL: OpenAI.ChatCompletionTool = {
  type: 'function',
  function: {
    name: 'get_weather',
    description: 'Gives the temperature in a city.',
    parameters: { type: 'object', properties: { city: { type: 'string' } }, required: ['city'] },
  },
};
/** Enough for a model that reasons first. */
const MAX_TOKENS = 4096;
const PICK_ANOTHER = 'Coding assistants need tools: choose another model, or turn tools on in its server.';

function failed(reason: string): TestOutcome {
  return { ok: false, reason };
}

/** It streams, as assistants do. A failed request rejects with what to fix. */
export async function talkWithTool(client: OpenAI, model: string, signal: AbortSignal): Promise<TestOutcome> {
  const messages: OpenAI.ChatCompletionMessageParam[] = [{ role: 'user', content: QUESTION }];
  const takeTurn = (): Promise<OpenAI.ChatCompletionMessage> =>
    client.chat.completions
      .stream({ model, messages, tools: [TOOL], max_tokens: MAX_TOKENS }, { signal })
      .finalMessage();
  let progress = '';
  try {
    const { content, tool_calls: calls = [] } = await takeTurn();
    if (calls.length === 0) return failed(`It answers, but did not call the tool. ${PICK_ANOTHER}`);
    const isSound = (call: OpenAI.ChatCompletionMessageToolCall): boolean =>
      call.type === 'function' && isObject(tryParseExact(call.function.arguments));
    if (!calls.every(isSound)) return failed(`Its tool call is not valid JSON. ${PICK_ANOTHER}`);
    progress = 'It called the tool, but failed on the result. ';
    messages.push({ role: 'assistant', content, tool_calls: calls });
    for (const { id } of calls)
      messages.push({ role: 'tool', tool_call_id: id, content: '17 degrees Celsius' });
    if (!(await takeTurn()).content?.trim()) return failed(`${progress}It gave no answer. ${PICK_ANOTHER}`);
    return { ok: true, reason: 'It called a tool and answered its result' };
  } catch (error) {
    const cause = signal.aborted ? 'It did not answer in time' : messageOf(error).replace(/^\d{3} /, '');
    return failed(progress + cause);
  }
}
