// Tells the plan's limit from a short throttle. Claude Code reports both to the hook as `rate_limit`.
import { open } from 'node:fs/promises';
import { setTimeout as delay } from 'node:timers/promises';
import { HOUR, MINUTE, SECOND } from '../../base/clock';
import { parseObject } from '../../base/json/parse-object';
import { asNumber, asObject, asString, type JsonObject } from '../../base/json/value';

const TAIL_BYTES = 256 * 1024;
/** The hook starts before the failure is in the transcript. */
const TRANSCRIPT_TRIES = 20;
const TRANSCRIPT_PAUSE_MS = 100;
/** With no reset to go by, the plan is tried again this soon. That costs one refused request. */
const UNSTATED_WAIT_MS = 30 * MINUTE;
const LONGEST_WAIT_MS = 32 * 24 * HOUR;

async function readTail(path: string): Promise<string> {
  const file = await open(path);
  try {
    const position = Math.max((await file.stat()).size - TAIL_BYTES, 0);
    const { buffer, bytesRead } = await file.read({ buffer: Buffer.alloc(TAIL_BYTES), position });
    return buffer.toString('utf8', 0, bytesRead);
  } finally {
    await file.close();
  }
}

/** An earlier failure, which the conversation has gone on from, does not count. */
async function failureAtEnd(path: string): Promise<JsonObject | undefined> {
  const lines = (await readTail(path).catch(() => '')).split('\n');
  const entries = lines.map((line) => parseObject(line) ?? {});
  const last = entries.findLast(({ type, apiError }) => apiError || type === 'assistant' || type === 'user');
  return last?.isApiErrorMessage || last?.apiError ? last : undefined;
}

async function awaitFailure(path: string | undefined): Promise<JsonObject | undefined> {
  for (let tries = 0; path && tries < TRANSCRIPT_TRIES; tries++) {
    const failure = await failureAtEnd(path);
    if (failure) return failure;
    await delay(TRANSCRIPT_PAUSE_MS);
  }
  return undefined;
}

/** The transcript's fields are undocumented. Without them, a throttle is what Claude Code shows as a plain error. */
function isLimit(failure: JsonObject | undefined, shown: string | undefined): boolean {
  if (failure?.apiError !== undefined) return failure.apiError === 'usage_limit_reached';
  return shown === undefined ? failure === undefined : !shown.startsWith('API Error');
}

/** When the plan returns. Nothing if it has not run out. */
export async function readReset(input: JsonObject): Promise<number | undefined> {
  if (input.error !== undefined && input.error !== 'rate_limit') return undefined;
  const failure = await awaitFailure(asString(input.transcript_path));
  if (!isLimit(failure, asString(input.last_assistant_message))) return undefined;
  const now = Date.now();
  const stated = asNumber(asObject(failure?.quotaLimits)?.resetsAt);
  return stated === undefined ? now + UNSTATED_WAIT_MS : Math.min(stated * SECOND, now + LONGEST_WAIT_MS);
}
