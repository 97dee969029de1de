// Each limit at its default, tried on a fresh Turnout whose heap is capped.
import type { ServerResponse } from 'node:http';
import { brotliCompressSync, constants, gzipSync } from 'node:zlib';
import { chunk, STREAM_HEADERS, wholeAnswer } from '../support/chat-answers';
import { checkAnswer } from '../support/check-answer';
import { encode, type Reply, send } from '../support/client';
import { startProvider } from '../support/provider';
import { against, printTable } from '../support/report';
import { chainConfig, startTurnout, type Turnout } from '../support/turnout';

interface Trial {
  /** What the refusal must say. */
  names: string;
  send(turnout: Turnout): Promise<Reply>[];
  provider?(response: ServerResponse): void;
}

const MIB = 2 ** 20;
const HEAP_CAP = '--max-old-space-size=256';
const MOST_MB = 1024;
const PATH = '/v1/chat/completions';

function question(content: string, stream = false): Buffer {
  return encode({ model: 'build', messages: [{ role: 'user', content }], stream });
}

function upload(names: string, body: () => Buffer, headers = {}, copies = 1): Trial {
  return {
    names,
    send(turnout) {
      const bytes = body();
      return Array.from({ length: copies }, () => send(turnout, PATH, bytes, { headers }));
    },
  };
}

function compressed(encoding: string, body: () => Buffer, names = 'max_body_bytes', copies = 1): Trial {
  return upload(names, body, { 'content-encoding': encoding }, copies);
}

function gzipOfGibibyte(): Buffer {
  return Buffer.concat(Array(64).fill(gzipSync(Buffer.alloc(16 * MIB))));
}

function brotliOfGibibyte(): Buffer {
  return brotliCompressSync(Buffer.alloc(1024 * MIB), { params: { [constants.BROTLI_PARAM_QUALITY]: 2 } });
}

/** A frame's header, then blocks that each repeat one byte 128 Ki times. */
function zstdOfGibibyte(windowLog: number): Buffer {
  const header = Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0, (windowLog - 10) << 3]);
  return Buffer.concat([header, ...Array(8192).fill(Buffer.from([0x02, 0x00, 0x10, 0x20]))]);
}

/** An answer that goes on for as long as it is read. */
function endless(names: string, opening: string, piece: Buffer, stream: boolean): Trial {
  return {
    ...upload(names, () => question('Go on.', stream)),
    provider(response) {
      const pour = (): void => {
        while (!response.destroyed && response.write(piece));
      };
      response.writeHead(200, STREAM_HEADERS).on('drain', pour).write(opening);
      pour();
    },
  };
}

const LETTERS = Buffer.alloc(MIB, 'x');
const hangs = (): void => undefined;

const TRIALS: Record<string, Trial> = {
  'A body of 65 MiB': upload('max_body_bytes', () => Buffer.alloc(65 * MIB, ' ')),
  '1 GiB as gzip': compressed('gzip', gzipOfGibibyte),
  '1 GiB as br': compressed('br', brotliOfGibibyte),
  '1 GiB as zstd': compressed('zstd', () => zstdOfGibibyte(21)),
  'zstd with a window of 1 GiB': compressed('zstd', () => zstdOfGibibyte(30), '8 MiB'),
  '100 times 1 GiB as gzip, at once': compressed('gzip', gzipOfGibibyte, 'server.max_', 100),
  '40 bodies of 50 MiB at once': upload('max_bytes_in_flight', () => question('x'.repeat(50 * MIB)), {}, 40),
  '60 million levels of nesting': upload('levels deep', () => Buffer.alloc(60 * MIB, '[')),
  '20 million values': upload('values', () => Buffer.from(`{"a":[${'{},'.repeat(20 * MIB)}0]}`)),
  '2,001 requests at once': {
    ...upload('max_requests_in_flight', () => question('Wait.'), {}, 2001),
    provider: hangs,
  },
  'A stalled upload': upload('max_upload_idle_seconds', () => Buffer.from('{'), { 'content-length': 100 }),
  'An endless event': endless('max_event_bytes', 'data: ', LETTERS, true),
  'An endless whole answer': endless('max_answer_bytes', '{"id":"', LETTERS, false),
  'An endless held stream': endless('max_answer_bytes', '', chunk({ content: 'x'.repeat(10_000) }), false),
};

async function play(trial: Trial): Promise<(string | number)[]> {
  const provider = await startProvider((response, tail) => {
    if (trial.provider && !tail.includes('Still there?')) trial.provider(response);
    else response.end(wholeAnswer('Yes'));
  });
  const config = { ...chainConfig(provider.url), governance: { max_retries: 0 } };
  const turnout = await startTurnout(config, { nodeFlags: [HEAP_CAP] });
  const replies = trial.send(turnout);
  const startedAt = performance.now();
  const isRefusal = (reply: Reply): Promise<Reply> =>
    reply.text.includes(trial.names)
      ? Promise.resolve(reply)
      : Promise.reject(new Error(reply.text.slice(0, 200)));
  const { status } = await Promise.any(replies.map((reply) => reply.then(isRefusal)));
  const seconds = (performance.now() - startedAt) / 1000;
  if (trial.provider !== hangs) {
    await Promise.allSettled(replies);
    checkAnswer(await send(turnout, PATH, question('Still there?')), 'Yes');
  }
  const row = [status, `${seconds.toFixed(1)} s`, against(turnout.program.peakMb, MOST_MB, ' MB')];
  await turnout.program.stop();
  provider.close();
  return row;
}

export async function limits(): Promise<void> {
  const rows: (string | number)[][] = [];
  for (const [name, trial] of Object.entries(TRIALS)) {
    const row = await play(trial).catch((cause: unknown) => {
      throw new Error(`${name}: Turnout did not refuse it and go on.`, { cause });
    });
    rows.push([name, ...row]);
  }
  printTable(['Past a limit', 'Status', 'Refused after', 'Peak memory'], rows);
}
