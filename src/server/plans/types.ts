// What the admin API says about the user's plans. The webview imports this file, so it imports nothing.

/** One of the spans over which a plan's use is limited. */
export interface PlanWindow {
  minutes?: number;
  used_percent: number;
  resets_at?: string;
}

export interface PlanState {
  assistant: 'claude-code' | 'codex';
  /** "Claude plan" or "ChatGPT plan". */
  title: string;
  /** `ran_out`: it is at its limit. `failing`: its service did not answer the last request. */
  condition: 'ok' | 'ran_out' | 'failing';
  /** Why it is not `ok`, in Turnout's own words. */
  reason?: string;
  /** ISO times. The assistant goes back to the plan at its first prompt after `returns_at`. */
  ran_out_at?: string;
  returns_at?: string;
  /** While it is not `ok`: the agent in its place, and that agent's `provider/model`. Absent when none can answer. */
  agent?: string;
  serving?: string;
  /** As the plan's service last reported them. Turnout sees none of a Claude plan's. */
  windows?: PlanWindow[];
}
