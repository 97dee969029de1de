// What to try when a refusal names nothing. None of it loses reasoning, cache marks, text, a function or a result.
import { type Change, quirksChange } from './change';
import { digestOf } from './draft';
import { REASONING_WORD } from './mentions';
import { mustMatchByValue, type SentRequest, showValue } from './sent-request';
import type { Site } from './sites';

export const PLAIN_TOOLS = quirksChange('every tool as a plain function', { plainToolsOnly: true });
export const PLAIN_CONTENT = quirksChange("a vendor's own blocks as text", { plainContentOnly: true });
export const PLAIN_SCHEMAS = quirksChange('plain tool schemas', { plainSchemas: true });
export const ONE_SYSTEM_MESSAGE = quirksChange('one leading system message', {
  noDeveloperRole: true,
  noLateSystem: true,
  oneSystemMessage: true,
});
export const ALTERNATING_ROLES = quirksChange('alternating roles', {
  alternatingRoles: true,
  noUserAfterTool: true,
});

/** No conversation holds these, yet they decide what is cached, billed or kept, and who may see the prompt. */
const KEPT =
  /^(stream_options|store|include|keep_alive|truncate|shift|provider|inference_geo|chat_template_kwargs|prompt_cache_key)\b|^options\.|cache_control(\.ttl)?$|\.(status|strict|phase|is_error|prefix|summary|annotations|tool_name)$/;

const NAMES_SHOWN = 6;

function isUnder({ place, kind }: Site, above: Site): boolean {
  return above.kind === 'field' && kind !== 'flag' && place.replace('[]', '.').startsWith(`${above.place}.`);
}

/** It is remembered for requests that have all of the same extensions, since any of them may be the cause. */
function withoutExtensions(sent: SentRequest): Change[] {
  const found: Site[] = [];
  for (const sites of sent.places()) {
    const [site] = sites;
    if (!site || KEPT.test(site.place) || found.some((above) => isUnder(site, above))) continue;
    const isReasoning = site.kind === 'field' && REASONING_WORD.test(site.place);
    if (!isReasoning && sent.areExtensions(sites)) found.push(site);
  }
  if (found.length === 0) return [];
  const matches = found.map((site) => ({
    place: site.place,
    value: mustMatchByValue(site) ? digestOf(site.value) : undefined,
  }));
  const names = found.map((site) => (site.kind === 'field' ? site.place : (showValue(site) ?? site.place)));
  const more = names.length > NAMES_SHOWN ? ` and ${names.length - NAMES_SHOWN} more` : '';
  return [
    { type: 'edit', matches, beside: [], name: `without ${names.slice(0, NAMES_SHOWN).join(', ')}${more}` },
  ];
}

/** Each entry of a form is given the request as the entries before it have left it. */
export type PlainerForm = ((sent: () => SentRequest) => Change[])[];

/** In the order in which they are added. A smaller output limit comes after them all. */
export const PLAINER_FORMS: PlainerForm[] = [
  [() => [PLAIN_TOOLS, PLAIN_CONTENT], (sent) => withoutExtensions(sent())],
  [() => [PLAIN_SCHEMAS]],
  [() => [ONE_SYSTEM_MESSAGE, ALTERNATING_ROLES]],
];
