// Rules that no source states. Claude's follow Anthropic's SDK and the model table of @ai-sdk/anthropic 4.0.119.
import type { CatalogueFile, Entry } from '../../src/providers/catalogue/entry';
import { modelKey } from '../../src/providers/catalogue/model-key';

type Rules = NonNullable<Entry['accepts']>;

const UP_TO_HIGH = ['low', 'medium', 'high'] satisfies Rules['efforts_while_off'];

const CLAUDE_4: Rules = {
  thinking_types: ['enabled', 'disabled'],
  prefill: true,
  forced_tool: true,
  system_messages: false,
};
const CLAUDE_4_5: Rules = { ...CLAUDE_4, temperature_with_top_p: false };
const CLAUDE_4_6: Rules = {
  ...CLAUDE_4_5,
  thinking_types: ['enabled', 'adaptive', 'disabled'],
  prefill: false,
};
const CLAUDE_4_7: Rules = { ...CLAUDE_4_6, thinking_types: ['adaptive', 'disabled'], thinking_off: true };
const CLAUDE_4_8: Rules = { ...CLAUDE_4_7, system_messages: true };
const ALWAYS_THINKS: Rules = { ...CLAUDE_4_8, thinking_types: ['adaptive'], thinking_off: false };

function olderClaude(output: number, accepts = CLAUDE_4): Entry {
  return { limit: { context: 200_000, output }, temperature: true, structured_output: false, accepts };
}

function efforts(values: string[]): Entry {
  return { reasoning_options: [{ type: 'effort', values }] };
}

const NEVER_THINKS: Rules = { ...CLAUDE_4, thinking_types: [] };

/** A provider, its models by key, and what is laid over their entries. */
const ADDITIONS: [string, string[], Entry][] = [
  ['anthropic', ['claude-3-haiku', 'claude-3-opus'], olderClaude(4096, NEVER_THINKS)],
  ['anthropic', ['claude-3-5-haiku', 'claude-3-5-sonnet'], olderClaude(8192, NEVER_THINKS)],
  ['anthropic', ['claude-3-7-sonnet', 'claude-sonnet-4'], olderClaude(64_000)],
  ['anthropic', ['claude-opus-4'], olderClaude(32_000)],
  ['anthropic', ['claude-opus-4-1'], { ...olderClaude(32_000, CLAUDE_4_5), structured_output: true }],
  ['anthropic', ['claude-haiku-4-5', 'claude-sonnet-4-5', 'claude-opus-4-5'], { accepts: CLAUDE_4_5 }],
  ['anthropic', ['claude-sonnet-4-6', 'claude-opus-4-6'], { accepts: CLAUDE_4_6 }],
  ['anthropic', ['claude-opus-4-7', 'claude-sonnet-5'], { accepts: CLAUDE_4_7 }],
  ['anthropic', ['claude-opus-4-8'], { accepts: CLAUDE_4_8 }],
  [
    'anthropic',
    ['claude-opus-5', 'claude-haiku-5-5'],
    { accepts: { ...CLAUDE_4_8, efforts_while_off: UP_TO_HIGH } },
  ],
  ['anthropic', ['claude-fable-5'], { accepts: ALWAYS_THINKS }],
  [
    'anthropic',
    ['claude-fable-5-1', 'claude-fable-5-2', 'claude-opus-5-5'],
    { temperature: false, structured_output: true, accepts: { ...ALWAYS_THINKS, forced_tool: false } },
  ],
  [
    'anthropic',
    ['claude-sonnet-5-5'],
    {
      accepts: {
        ...ALWAYS_THINKS,
        thinking_types: ['adaptive', 'between_tools'],
        efforts_while_off: UP_TO_HIGH,
        forced_tool: false,
      },
    },
  ],
  ['google', ['gemini-3-pro-preview'], efforts(['low', 'high'])],
  ['google', ['gemini-2-5-pro'], { ...efforts(UP_TO_HIGH), accepts: { thinking_off: false } }],
];

/** Anthropic's SDK names these, and no source describes them yet. Until one does, each has its forerunner's entry. */
const ANNOUNCED = { 'claude-sonnet-5-6': 'claude-sonnet-5-5', 'claude-opus-5-6': 'claude-opus-5-5' };

function addAnnounced(models: Record<string, Entry> = {}): void {
  for (const [id, forerunner] of Object.entries(ANNOUNCED)) {
    const entry = models[forerunner];
    // How it stops thinking is not assumed, since a wrong guess there is refused.
    const accepts = { ...ALWAYS_THINKS, forced_tool: false };
    if (entry) models[id] ??= { ...entry, accepts, assumed_from: forerunner };
  }
}

export function applyAdditions(providers: CatalogueFile['providers']): void {
  for (const [provider, keys, addition] of ADDITIONS) {
    const models = Object.entries(providers[provider]?.models ?? {});
    for (const key of keys) {
      const entries = models.filter(([id]) => modelKey(id) === key);
      if (entries.length === 0) console.warn(`No source has ${provider}/${key} any more.`);
      for (const [, entry] of entries) Object.assign(entry, addition);
    }
  }
  addAnnounced(providers.anthropic?.models);
}
