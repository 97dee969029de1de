import type { AgentState } from '../admin/state-types';
import type { App } from '../app';
import type { ClaudeLimit } from './claude-limit';
import type { PlanState } from './types';

function limitTimes({
  ranOutAt,
  returnsAt,
}: Pick<ClaudeLimit, 'ranOutAt' | 'returnsAt'>): Partial<PlanState> {
  return { ran_out_at: new Date(ranOutAt).toISOString(), returns_at: new Date(returnsAt).toISOString() };
}

function describeClaude({ plans: { claudeLimit } }: App): PlanState[] {
  if (!claudeLimit) return [];
  const plan = { assistant: 'claude-code', title: 'Claude plan', condition: 'ran_out' } as const;
  return [{ ...plan, reason: 'Its limit is reached', ...limitTimes(claudeLimit) }];
}

function describeChatGpt({ plans: { chatgpt }, engine }: App): PlanState[] {
  if (!chatgpt.wasAsked) return [];
  const plan = { assistant: 'codex', title: 'ChatGPT plan', windows: chatgpt.windows } as const;
  const limit = chatgpt.newestLimit(engine.clock.now());
  if (limit) return [{ ...plan, condition: 'ran_out', reason: limit.reason, ...limitTimes(limit) }];
  return [{ ...plan, condition: chatgpt.outage ? 'failing' : 'ok', reason: chatgpt.outage }];
}

export function describePlans(app: App, active: AgentState | undefined): PlanState[] {
  const canAnswer = active?.serving !== undefined && !app.config.status.demo;
  const standIn = canAnswer ? { agent: active.name, serving: active.serving } : {};
  return [...describeClaude(app), ...describeChatGpt(app)].map((plan) =>
    plan.condition === 'ok' ? plan : { ...plan, ...standIn },
  );
}
