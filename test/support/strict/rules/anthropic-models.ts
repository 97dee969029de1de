// What each generation of Claude refuses. Written apart from Turnout's own table, so that each checks the other.
import type { Wire } from '../types.ts';
import { hasType, refuse, schemasIn } from './check.ts';

export interface Claude {
  family: string;
  version: number;
}

/** Another maker's model behind this protocol is held to the rules of Claude 4. */
export function claudeOf(model: string): Claude {
  const [, family = 'sonnet', major = '4', minor = '0'] =
    /claude-([a-z]+)-(\d)(?:-(\d)\b)?/.exec(model) ?? [];
  return { family, version: Number(`${major}.${minor}`) };
}

function thinkingTypes({ family, version }: Claude): string[] {
  if (version < 4.6) return ['enabled', 'disabled'];
  if (version < 4.7) return ['enabled', 'adaptive', 'disabled'];
  if (family === 'fable' || (family === 'opus' && version >= 5.5)) return ['adaptive'];
  return ['adaptive', family === 'sonnet' && version >= 5.5 ? 'between_tools' : 'disabled'];
}

function efforts({ family, version }: Claude, isOff: boolean): string[] {
  const upToHigh = ['low', 'medium', 'high'];
  if (version < 4.6) return family === 'opus' && version === 4.5 ? upToHigh : [];
  if (isOff && version >= (family === 'opus' ? 5 : 5.5)) return upToHigh;
  return version < 4.7 ? [...upToHigh, 'max'] : [...upToHigh, 'xhigh', 'max'];
}

export function isThinking({ thinking, model }: Wire): boolean {
  return thinking ? ['enabled', 'adaptive'].includes(thinking.type) : claudeOf(model).version >= 5;
}

function checkThinking(body: Wire, claude: Claude): void {
  const { type, budget_tokens: budget } = body.thinking ?? {};
  if (type && !thinkingTypes(claude).includes(type)) {
    refuse(`"thinking.type.${type}" is not supported for this model.`);
  }
  if (budget >= body.max_tokens) refuse('`max_tokens` must be greater than `thinking.budget_tokens`.');
  const effort = body.output_config?.effort;
  if (effort && !efforts(claude, !isThinking(body)).includes(effort)) {
    refuse(`This model does not support effort level '${effort}'.`);
  }
  const isForced = ['any', 'tool'].includes(body.tool_choice?.type);
  if (isForced && type === 'enabled') refuse('Thinking may not be enabled when tool_choice forces tool use.');
  if (isForced && claude.family !== 'haiku' && claude.version >= (claude.family === 'fable' ? 5.1 : 5.5))
    refuse('tool_choice: type "tool" and "any" are not supported for this model.');
  const edits: Wire[] = body.context_management?.edits ?? [];
  if (!isThinking(body) && edits.some((edit) => edit.type.startsWith('clear_thinking'))) {
    refuse('`clear_thinking_20251015` strategy requires `thinking` to be enabled or adaptive');
  }
}

function checkSampling(body: Wire, { version }: Claude): void {
  const given = ['temperature', 'top_p', 'top_k'].filter((field) => field in body);
  if (version >= 4.7 && given.length > 0) refuse(`\`${given[0]}\` is deprecated for this model.`);
  if (version >= 4.1 && 'temperature' in body && 'top_p' in body) {
    refuse('`temperature` and `top_p` cannot both be specified for this model. Please use only one.');
  }
  if (!isThinking(body)) return;
  if ((body.temperature ?? 1) !== 1) refuse('`temperature` may only be set to 1 when thinking is enabled.');
  if ('top_k' in body) refuse('`top_k` must be unset when thinking is enabled.');
  if (body.top_p < 0.95)
    refuse('`top_p` must be greater than or equal to 0.95 or unset when thinking is enabled.');
}

function checkOutputFormat(format: Wire, { version }: Claude): void {
  if (version < 4.1) refuse('This model does not support output format.');
  for (const schema of schemasIn(format.schema)) {
    if (hasType(schema, 'object') && schema.additionalProperties !== false) {
      refuse("output_config.format.schema: For 'object' type, 'additionalProperties' must be set to false");
    }
    const unknown = ['minimum', 'maximum', 'exclusiveMinimum', 'maxItems', 'oneOf'].find(
      (key) => key in schema,
    );
    if (unknown) refuse(`output_config.format.schema: property '${unknown}' is not supported`);
  }
}

export function checkModel(body: Wire): void {
  const claude = claudeOf(body.model);
  const limit = claude.version >= 4.6 ? 128_000 : 64_000;
  if (body.max_tokens > limit) {
    const rule = `which is the maximum allowed number of output tokens for ${body.model}`;
    refuse(`max_tokens: ${body.max_tokens} > ${limit}, ${rule}`);
  }
  checkThinking(body, claude);
  checkSampling(body, claude);
  if (body.output_config?.format) checkOutputFormat(body.output_config.format, claude);
}
