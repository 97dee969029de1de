// The kinds of text that a stream delivers piece by piece, and where in its item each of them ends up.

export interface PartKind {
  list: 'content' | 'summary';
  indexField: 'content_index' | 'summary_index';
  /** The part's events are this name with `.added` and `.done`. */
  events: string;
  type: string;
}

export interface DeltaKind {
  /** The text's events are this name with `.delta` and `.done`. */
  events: string;
  means: 'text' | 'refusal' | 'reasoning' | 'tool-input';
  itemType: string;
  /** Absent when the text is a field of the item itself. */
  part?: PartKind;
  /** Where the text is, in its part or item and in its `.done` event. */
  field: string;
}

const CONTENT = { list: 'content', indexField: 'content_index', events: 'response.content_part' } as const;

export const DELTAS = {
  text: {
    events: 'response.output_text',
    means: 'text',
    itemType: 'message',
    part: { ...CONTENT, type: 'output_text' },
    field: 'text',
  },
  refusal: {
    events: 'response.refusal',
    means: 'refusal',
    itemType: 'message',
    part: { ...CONTENT, type: 'refusal' },
    field: 'refusal',
  },
  summary: {
    events: 'response.reasoning_summary_text',
    means: 'reasoning',
    itemType: 'reasoning',
    part: {
      list: 'summary',
      indexField: 'summary_index',
      events: 'response.reasoning_summary_part',
      type: 'summary_text',
    },
    field: 'text',
  },
  reasoning: {
    events: 'response.reasoning_text',
    means: 'reasoning',
    itemType: 'reasoning',
    part: { ...CONTENT, type: 'reasoning_text' },
    field: 'text',
  },
  arguments: {
    events: 'response.function_call_arguments',
    means: 'tool-input',
    itemType: 'function_call',
    field: 'arguments',
  },
  input: {
    events: 'response.custom_tool_call_input',
    means: 'tool-input',
    itemType: 'custom_tool_call',
    field: 'input',
  },
} as const satisfies Record<string, DeltaKind>;

const KINDS: DeltaKind[] = Object.values(DELTAS);

function indexBy(key: (kind: DeltaKind) => string | undefined): ReadonlyMap<unknown, DeltaKind> {
  return new Map(KINDS.filter(key).map((kind) => [key(kind), kind]));
}

export const KIND_OF_DELTA = indexBy((kind) => `${kind.events}.delta`);
export const KIND_OF_DONE = indexBy((kind) => `${kind.events}.done`);
export const KIND_OF_PART = indexBy((kind) => kind.part?.type);
