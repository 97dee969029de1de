// Claude Code talks to its plan without Turnout, so only its hooks hear of the limit. They leave word in the home.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import type { Home } from '../../config/home';

const claudeLimitSchema = z.object({
  ranOutAt: z.number(),
  returnsAt: z.number(),
  /** Where Claude Code sent its requests until the limit. */
  planUrl: z.string(),
  /** The sessions that were told to go on. A second waking could loop. */
  woken: z.array(z.string()),
});

export type ClaudeLimit = z.infer<typeof claudeLimitSchema>;

export function claudeLimitPath(home: Home): string {
  return join(home.dir, 'claude-plan.json');
}

/** Nothing while Claude Code is on its plan. */
export function readClaudeLimit(home: Home): ClaudeLimit | undefined {
  try {
    return claudeLimitSchema.parse(JSON.parse(readFileSync(claudeLimitPath(home), 'utf8')));
  } catch {
    return undefined;
  }
}
