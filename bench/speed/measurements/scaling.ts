// Ten times the input must cost at most about ten times as much.
import { sendFrames, streamOf, textStream, words } from '../support/chat-answers';
import { checkAnswer } from '../support/check-answer';
import { encode, repeat, send } from '../support/client';
import { fillStore } from '../support/full-store';
import { startProvider } from '../support/provider';
import { against, printTable } from '../support/report';
import { chainConfig, newHome, startTurnout } from '../support/turnout';
import { conversationOf } from '../support/workloads';

/** Whatever is absent is small. */
interface Case {
  messages?: object[];
  frames?: Buffer[];
  answer?: string;
  agents?: object;
  /** How full the store is, from 0 to 1. */
  history?: number;
}

const REQUESTS = 20;
const MOST_TIMES = 12;

function chunksCase(count: number): Case {
  return { frames: textStream(words(count)), answer: words(count).join('') };
}

function argumentsCase(fragments: number): Case {
  const pieces = ['{"text":"', ...Array<string>(fragments).fill('x'.repeat(100)), '"}'];
  const opening = { id: 'call_1', type: 'function', function: { name: 'write' } };
  const calls = [opening, ...pieces.map((piece) => ({ function: { arguments: piece } }))];
  const deltas = calls.map((call) => ({ tool_calls: [{ index: 0, ...call }] }));
  return { frames: streamOf(deltas, 'tool_calls'), answer: pieces.join('') };
}

function agentsCase(count: number): Case {
  const agent = (index: number): [string, object] => [
    `agent${index}`,
    { models: [`first/m${index}`, 'second/m'] },
  ];
  return { agents: Object.fromEntries(Array.from({ length: count }, (_, index) => agent(index))) };
}

const CASES: Record<string, (times: number) => Case> = {
  'Prompt: 400 KB, 4 MB': (times) => ({ messages: conversationOf(79 * times) }),
  'Messages: 1,000, 10,000': (times) => ({
    messages: conversationOf(1000 * times).map((message) => ({ ...message, content: 'Short.' })),
  }),
  'Chunks: 2,000, 20,000': (times) => chunksCase(2000 * times),
  'Tool arguments: 200 KB, 2 MB': (times) => argumentsCase(2000 * times),
  'Agents: 200, 2,000': (times) => agentsCase(200 * times),
  'Stored history: a tenth of its bounds, all': (times) => ({ history: times / 10 }),
};

/** Requests like to like and translated. For agents and history the start counts too, where they cost most. */
async function costOf(test: Case): Promise<{ cpuMs: number; peakMb: number }> {
  const { messages = conversationOf(1), frames = textStream(['Yes']), answer = 'Yes' } = test;
  const provider = await startProvider((response) => sendFrames(response, frames));
  const config = chainConfig(provider.url);
  const home = newHome();
  if (test.history) await fillStore(home, config, test.history);
  const turnout = await startTurnout({ ...config, agents: { ...config.agents, ...test.agents } }, { home });
  const body = encode({ model: 'build', stream: true, max_tokens: 1000, messages });
  const ask = async (index: number): Promise<void> =>
    checkAnswer(await send(turnout, index % 2 ? '/v1/messages' : '/v1/chat/completions', body), answer);
  await repeat(2, 1, ask);
  const before = test.agents || test.history ? 0 : turnout.program.cpuMs;
  await repeat(REQUESTS, 1, ask);
  const cost = { cpuMs: turnout.program.cpuMs - before, peakMb: turnout.program.peakMb };
  await turnout.program.stop();
  provider.close();
  return cost;
}

export async function scaling(): Promise<void> {
  const rows: string[][] = [];
  for (const [name, caseOf] of Object.entries(CASES)) {
    const [small, large] = [await costOf(caseOf(1)), await costOf(caseOf(10))];
    const growth = (key: keyof typeof small): string => against(large[key] / small[key], MOST_TIMES, '×', 1);
    rows.push([name, growth('cpuMs'), growth('peakMb')]);
  }
  printTable(['Ten times the', 'CPU time', 'Peak memory'], rows);
}
