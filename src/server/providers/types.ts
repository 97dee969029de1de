// What the admin API says about providers. The webview may import this file, so it imports nothing.

/** Whatever is absent is unknown. */
export interface ModelSummary {
  id: string;
  context_window?: number;
  max_output?: number;
  /** USD per million tokens. */
  price?: { input: number; output: number; cached_input?: number };
  capabilities: { tool_calls?: boolean; vision?: boolean; reasoning?: boolean };
}

export interface ProviderModels {
  name: string;
  models: ModelSummary[];
  /** Every id that it is known to answer to. Absent until it has listed some models itself. */
  accepted_ids?: string[];
  /** Why its own list is missing or old. */
  reason?: string;
}

export interface ProviderCheck extends ProviderModels {
  ok: boolean;
  /** False for a provider that has no list of models or shows it to anyone: only a request can try its key. */
  key_checked: boolean;
}

export interface TestResult {
  /** `provider/model` */
  target: string;
  ok: boolean;
  /** What worked, and what to fix. */
  reason: string;
  duration_ms: number;
}

export type TestProgress = { type: 'started'; target: string } | ({ type: 'result' } & TestResult);

export type FactSource = 'config' | 'provider' | 'catalogue' | 'preset';

interface FactValues {
  /** USD per million tokens. */
  price: { input: number; output: number; cached_input?: number; cache_write?: number };
  context_window: number;
  max_output: number;
  tool_calls: boolean;
  vision: boolean;
  documents: boolean;
  reasoning: boolean;
  efforts: string[];
  thinking_types: string[];
  forced_tool: boolean;
  deprecated: boolean;
  retires_on: string;
  assumed_from: string;
}

export type FactName = keyof FactValues;

export interface KnownModel {
  /** `provider/model` */
  target: string;
  /** An absent one is unknown. */
  facts: { [Name in FactName]?: { value: FactValues[Name]; source: FactSource } };
}

export interface ModelReport {
  models: KnownModel[];
  /** Newest first. */
  catalogues: { date: string; source: string }[];
  /** The targets that a newer catalogue may describe. */
  unknown: string[];
  warnings: string[];
}
