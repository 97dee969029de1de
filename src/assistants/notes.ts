// What the user is told before connecting.
import type { Json } from '../base/json/value';
import { type Assistant, type Endpoint, limitsOf, needsTurnout, type PlanSupport } from './assistant';
import { divertedBy } from './company-proxy';

export const DEMO_WARNING =
  'No provider is set up yet, so Turnout has only its demo, whose answers are simulated. Add a provider first.';

function isPlainJson(text: string): boolean {
  try {
    JSON.parse(text.trim());
    return true;
  } catch {
    return false;
  }
}

/** A warning, if the assistant would pass over a file with this text. */
export function ignoredFile({ title, rejectsComments }: Assistant, path: string, text: string): string[] {
  if (!rejectsComments || isPlainJson(text)) return [];
  return [`${title} ignores ${path} while it has comments or trailing commas. Remove them.`];
}

export function obstaclesTo(
  assistant: Assistant,
  current: Json,
  env: NodeJS.ProcessEnv,
  usesPlan?: boolean,
): string[] {
  const ofPlan = usesPlan ? assistant.plan?.obstacles?.(current) : undefined;
  const ofProxy = divertedBy(['HTTP_PROXY', 'ALL_PROXY'], current, env);
  return [...(assistant.obstacles?.(current, env) ?? []), ...ofProxy, ...(ofPlan ?? [])];
}

export function notesOnKeys({ id, title, plan }: Assistant, endpoint: Endpoint): string[] {
  const notes = endpoint.isDemo ? [DEMO_WARNING] : [];
  if (plan) {
    const instead = `To use the plan first, run \`turnout connect ${id} --plan\`.`;
    notes.push(`If you pay for a ${plan.title}, it will go unused: keys are billed by the token. ${instead}`);
  }
  notes.push(needsTurnout(title));
  if (endpoint.contextWindow === undefined) {
    const assumed = limitsOf(endpoint).context.toLocaleString('en-US');
    notes.push(`The context window is not known, so ${assumed} is assumed. Set "max_context" on the target.`);
  }
  return notes;
}

export function notesOnPlan(plan: PlanSupport, { isDemo }: Endpoint): string[] {
  return [
    `Your ${plan.title} answers first. From its limit until its reset, the active agent does.`,
    isDemo
      ? 'No provider is set up yet, and the demo never takes over from a plan. Add a provider.'
      : 'Keys are billed by the token, so see that each provider in the config has a "daily_budget_usd".',
    ...plan.notes,
  ];
}
