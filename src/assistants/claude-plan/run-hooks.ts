// What the two hooks do. Whatever goes wrong, Claude Code is left on its plan.
import { setTimeout as delay } from 'node:timers/promises';
import { ensureProxy } from '../../background/ensure-proxy';
import { SECOND } from '../../base/clock';
import { asString, type JsonObject } from '../../base/json/value';
import { UserError } from '../../base/user-error';
import { writeWhole } from '../../base/write-whole';
import { loadSecrets } from '../../config/home';
import { type ClaudeLimit, claudeLimitPath, readClaudeLimit } from '../../server/plans/claude-limit';
import type { Endpoint } from '../assistant';
import { endpointOf } from '../endpoint';
import type { Machine } from '../proposal';
import { claudePlan } from './hooks';
import { oneAtATime } from './one-at-a-time';
import { planReceipt, pointAtPlan, pointAtTurnout } from './point-sessions';
import { readReset } from './read-failure';

const ANTHROPIC_URL = 'https://api.anthropic.com';
/** A running session takes up to 3 s to notice its new settings. */
const NOTICE_MS = 4 * SECOND;
const WAKING = 'Turnout: your Claude plan has reached its limit.';

/** The session's own variables can hold its sign-in, or Turnout's own address as Anthropic's. */
function withoutSession(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const sessions = env.ANTHROPIC_AUTH_TOKEN ? /^(CLAUDE|ANTHROPIC_(AUTH_TOKEN|BASE_URL)$)/ : /^CLAUDE/;
  return Object.fromEntries(Object.entries(env).filter(([name]) => !sessions.test(name)));
}

/** Starts Turnout if need be. Throws unless it has a real agent that can answer. */
async function reachAgent({ home, env }: Machine): Promise<Endpoint> {
  const state = await (await ensureProxy(home, withoutSession(env))).state();
  const agent = state.agents.find(({ name }) => name === state.active_agent);
  if (state.config.demo || !agent?.serving) {
    throw new UserError('no_agent', 'Turnout has no agent that can answer. Run `turnout doctor`.');
  }
  return endpointOf(state, loadSecrets(home, env).clientKey);
}

/** False when this session has been woken for this limit already. */
function noteLimit({ home, env }: Machine, session: string, returnsAt: number): boolean {
  const now = Date.now();
  const known = readClaudeLimit(home);
  const planUrl = known?.planUrl ?? (env.ANTHROPIC_BASE_URL || ANTHROPIC_URL);
  const isSameLimit = known && (known.returnsAt > now || known.returnsAt === returnsAt);
  const limit: ClaudeLimit = isSameLimit ? known : { ranOutAt: now, returnsAt, planUrl, woken: [] };
  if (limit.woken.includes(session)) return false;
  writeWhole(claudeLimitPath(home), JSON.stringify({ ...limit, woken: [...limit.woken, session] }), 0o600);
  return true;
}

/** Returns the words that wake the session, once it would go to Turnout. */
export async function onFailure(machine: Machine, input: JsonObject): Promise<string | undefined> {
  const { home, env } = machine;
  const returnsAt = planReceipt(machine) && (await readReset(input));
  if (returnsAt === undefined) return undefined;
  const endpoint = await reachAgent(machine);
  // Under `turnout run`, the session was never on the plan.
  if (!readClaudeLimit(home) && env.ANTHROPIC_BASE_URL?.startsWith(endpoint.origin)) return undefined;

  const wakes = await oneAtATime(home, () => {
    const wasOnPlan = !readClaudeLimit(home);
    const isFirst = noteLimit(machine, asString(input.session_id) ?? '', returnsAt);
    try {
      pointAtTurnout(machine, endpoint);
    } catch (error) {
      if (wasOnPlan) claudePlan.forget?.(home);
      throw error;
    }
    return isFirst;
  });
  if (!wakes) return undefined;
  await delay(NOTICE_MS);
  const reset = new Date(returnsAt).toLocaleString(undefined, {
    weekday: 'short',
    hour: 'numeric',
    minute: '2-digit',
  });
  return `${WAKING} The agent "${endpoint.agent}" answers until ${reset}. Go on with the task from where it stopped.`;
}

async function goBack(machine: Machine, limit: ClaudeLimit): Promise<void> {
  const { home } = machine;
  await oneAtATime(home, () => pointAtPlan(machine, limit.planUrl));
  // Until they notice, the sessions go on asking Turnout for Claude's models.
  await delay(NOTICE_MS);
  await oneAtATime(home, () => {
    if (readClaudeLimit(home)?.ranOutAt === limit.ranOutAt) claudePlan.forget?.(home);
  });
}

/** Runs before each prompt while the plan is out. Returns what the user should be told. */
export async function onPrompt(
  machine: Machine,
  input: JsonObject,
  limit: ClaudeLimit,
): Promise<string | undefined> {
  // Going back on the waking itself could loop.
  if (asString(input.prompt)?.includes(WAKING)) return undefined;
  if (limit.returnsAt <= Date.now()) {
    await goBack(machine, limit);
    return 'Turnout: you are back on your Claude plan.';
  }
  // The machine may have been restarted since the limit, or Turnout moved to another port.
  try {
    const endpoint = await reachAgent(machine);
    if (await oneAtATime(machine.home, () => pointAtTurnout(machine, endpoint))) await delay(NOTICE_MS);
    return undefined;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    await goBack(machine, limit);
    return `Claude Code is back on its plan, which may still be at its limit. ${error.message}`;
  }
}
