// What a Nenya config can hold that Turnout does not act on, and what that means for its user.

const IGNORED = 'This Nenya setting is ignored.';

function plainly(...keys: string[]): Record<string, string> {
  return Object.fromEntries(keys.map((key) => [key, IGNORED]));
}

export const UNSUPPORTED_SECTIONS: Record<string, string> = {
  bouncer: 'Turnout has no privacy filter: nothing is redacted, and prompts reach the providers as they are.',
  context:
    'Ignored: prompts are never truncated. One that is too long goes to a larger model, or back to the client.',
  compaction: 'Ignored: prompts are not compacted.',
  window: 'Ignored: history is not summarized.',
  prefix_cache: "Ignored: prompts are not reordered, so the providers' own caches work as they are.",
  response_cache: 'Ignored: answers are not cached.',
  mcp_servers: 'Ignored: Turnout runs no MCP tools. Add the servers to your assistant.',
  discovery: 'Ignored: models are always discovered, and no agents are made from them.',
  local_engine: 'Ignored: local models are not loaded ahead of a request.',
  debug: IGNORED,
};

export const UNSUPPORTED_IN_SERVER = plainly('user_agent', 'log_level', 'secure_memory_required');

export const UNSUPPORTED_IN_GOVERNANCE: Record<string, string> = {
  ...plainly('retryable_status_codes', 'max_retry_attempts', 'empty_stream_as_error', 'auto_context_skip'),
  ...plainly('auto_retry_on_context_limit', 'cost_mode', 'billing_economy_scale', 'billing_quality_scale'),
  ...plainly('max_transformed_sse_bytes', 'thinking_stream_idle_timeout_seconds'),
  upstream_timeout_seconds: 'Ignored. Use "timeout_seconds".',
  blocked_execution_patterns: 'Ignored: no answer or command is blocked.',
  max_cost_per_request: 'Ignored: no request is refused for its cost. Use a provider\'s "daily_budget_usd".',
};

export const UNSUPPORTED_IN_PROVIDER: Record<string, string> = {
  ...plainly('format_urls', 'retryable_status_codes', 'max_retry_attempts', 'billing'),
  thinking: 'Ignored. Set "thinking" on a target.',
  accounts: 'Ignored. List the keys in "api_key".',
  allowed_models: "Ignored: all of this provider's models can be used.",
};

export const UNSUPPORTED_IN_AGENT: Record<string, string> = {
  ...plainly(
    'failure_window_secs',
    'force_system_prompt',
    'cache_salt',
    'cache_aware',
    'sticky_session_ttl_seconds',
  ),
  sticky_provider: 'Ignored. "sticky", which is on by default, keeps a conversation on its target.',
  success_threshold: 'Ignored. Use "half_open_max_requests" under "governance".',
  system_prompt_file: 'The file is not read. Put its text in "system_prompt".',
  budget_limit_usd: 'Ignored: this agent has no spending limit. Use a provider\'s "daily_budget_usd".',
  mcp: 'Ignored: Turnout runs no MCP tools. Add the servers to your assistant.',
};

export const UNSUPPORTED_IN_TARGET: Record<string, string> = { reasoning_effort: 'Ignored. Use "thinking".' };
