// A conversation in no protocol's words, with the damage that real clients leave.
import fc from 'fast-check';

export interface Call {
  id: string;
  tool: ToolPlan;
  /** JSON text, which may be empty or cut short. A freeform tool's is any text. */
  input: string;
}

export interface ToolPlan {
  name: string;
  namespace?: string;
  isFreeform?: boolean;
  schema?: object;
}

export type Step =
  | { kind: 'user'; text: string; image?: string }
  | { kind: 'system'; text: string }
  | { kind: 'assistant'; reasoning?: string; text: string; calls: Call[] }
  | { kind: 'result'; call: Call; text: string; image?: string; isError: boolean };

export interface Plot {
  system?: string;
  steps: Step[];
  tools: ToolPlan[];
  choice?: 'auto' | 'none' | 'required' | 'first';
  oneCallAtATime: boolean;
  output?: { schema?: object };
  thinking?: 'off' | 'low' | 'high';
  maxTokens?: number;
  temperature?: number;
  topP?: number;
  stop?: string[];
  stream: boolean;
}

/** Each piece of content holds one of these, so that a test can see whether it arrived. */
export const MARKS = /MARK\d{4}/g;

const object = (properties: object, rest = {}) => ({ type: 'object', properties, ...rest });

const SCHEMAS = [
  undefined,
  object({ path: { type: 'string' } }, { required: ['path'], additionalProperties: false }),
  object(
    { n: { type: 'integer', exclusiveMinimum: 0 } },
    { $schema: 'http://json-schema.org/draft-07/schema#' },
  ),
  object({ properties: { type: 'object', propertyNames: { type: 'string' } } }),
  object({ mode: { oneOf: [{ const: 1 }, { type: ['string', 'null'], format: 'uri' }] } }),
  object({ tree: { $ref: '#/$defs/node' } }, { $defs: { node: object({ next: { $ref: '#/$defs/node' } }) } }),
];

/** A client's own provider would have refused these, so they only ever cross protocols. */
const LOOSE_SCHEMAS = [
  {},
  object({ list: { type: 'array' }, anything: true }),
  { anyOf: [object({ a: { type: 'string' } }), object({ b: { type: 'number' } })] },
  { $ref: '#/$defs/root', $defs: { root: object({ a: { type: 'string' } }, { required: ['a'] }) } },
];

const OUTPUTS = [
  {},
  ...SCHEMAS.slice(1).map((schema) => ({ schema })),
  { schema: { type: 'array', items: {} } },
];
const NAMES = [
  'read',
  'write_file',
  'mcp__files__list',
  'files.search',
  'größe',
  'n'.repeat(65),
  'n'.repeat(130),
];
const IDS = [
  '',
  'a',
  'call_0',
  'functions.read:0',
  'functions_read_0',
  'abcDEF123',
  `toolu_${'x'.repeat(70)}`,
];

function maybe<Value>(...values: Value[]): fc.Arbitrary<Value | undefined> {
  return fc.option(fc.constantFrom(...values), { nil: undefined, freq: 2 });
}

const words = fc.constantFrom('MARK', 'MARK é😀', 'MARK "\\\n', 'MARK\u2028 ');
const text = fc.oneof({ weight: 5, arbitrary: words }, fc.constantFrom('', ' \n'));
const image = fc.option(fc.constant('MARK'), { nil: undefined, freq: 2 });
const INPUTS = ['{"path":"MARK"}', '{"id":12345678901234567890,"path":"MARK"}', '{}', '', '{"path":"MARK'];

function exchange(tools: ToolPlan[]): fc.Arbitrary<Step[]> {
  const call = fc.record({
    id: fc.oneof(
      fc.constantFrom(...IDS),
      fc.nat().map((number) => `call_${number}`),
    ),
    tool: fc.constantFrom({ name: 'withdrawn.tool' }, ...tools),
    input: fc.constantFrom(...INPUTS),
  });
  const result = fc.record({
    kind: fc.constant('result' as const),
    call,
    text,
    image,
    isError: fc.boolean(),
  });
  const parts = fc.tuple(fc.array(result, { maxLength: 3 }), maybe('A thought.'), text, fc.boolean());
  return parts.map(([results, reasoning, said, isReversed]) => [
    { kind: 'assistant', reasoning, text: said, calls: results.map((one) => one.call) },
    ...(isReversed ? results.toReversed() : results),
  ]);
}

/** Steps go missing (an interrupt, a compaction), come twice, or change places. */
function damage(steps: Step[], wounds: [string, number][]): Step[] {
  const damaged = [...steps];
  for (const [kind, place] of wounds) {
    const index = place % damaged.length;
    if (kind === 'repeat') damaged.splice(index, 0, damaged[index]);
    else if (kind === 'delay') damaged.splice(index + 1, 0, ...damaged.splice(index, 1));
    else if (damaged.length > 1) damaged.splice(index, 1);
  }
  return damaged;
}

function history(tools: ToolPlan[]): fc.Arbitrary<Step[]> {
  const user = fc.record({ kind: fc.constant('user' as const), text, image });
  const system = fc.record({ kind: fc.constant('system' as const), text });
  const scene = fc.oneof({ weight: 3, arbitrary: exchange(tools) }, fc.tuple(user), fc.tuple(system));
  const wounds = fc.array(fc.tuple(fc.constantFrom('lose', 'repeat', 'delay'), fc.nat(30)), { maxLength: 2 });
  return fc
    .tuple(user, fc.array(scene, { maxLength: 6 }), wounds)
    .map(([first, scenes, hurt]) => damage([first, ...scenes.flat()], hurt));
}

function numberMarks(plot: Plot): Plot {
  let count = 1000;
  return JSON.parse(JSON.stringify(plot).replaceAll('MARK', () => `MARK${count++}`));
}

export function plots({ hasLooseSchemas = false } = {}): fc.Arbitrary<Plot> {
  const tool = fc.record({
    name: fc.constantFrom(...NAMES),
    namespace: maybe('files', 'shell'),
    isFreeform: maybe(true, false),
    schema: fc.constantFrom(...SCHEMAS, ...(hasLooseSchemas ? LOOSE_SCHEMAS : [])),
  });
  const plot = (tools: ToolPlan[]) =>
    fc.record({
      system: maybe('MARK system'),
      steps: history(tools),
      tools: fc.constant(tools),
      choice: tools.length > 0 ? maybe('auto', 'none', 'required', 'first') : fc.constant(undefined),
      oneCallAtATime: tools.length > 0 ? fc.boolean() : fc.constant(false),
      output: maybe(...OUTPUTS),
      thinking: maybe('off', 'low', 'high'),
      maxTokens: maybe(16, 1024, 4096, 128_000),
      temperature: maybe(0, 0.7, 1, 1.8),
      topP: maybe(0.5, 0.95),
      stop: maybe(['END'], ['a', 'b', 'c', 'd']),
      stream: fc.boolean(),
    });
  return fc
    .uniqueArray(tool, { maxLength: 3, selector: ({ name }) => name })
    .chain(plot)
    .map((generated) => numberMarks(generated as Plot));
}
