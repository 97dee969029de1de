// The changes that an error asks for by naming a member of the request, each as narrow as the error allows.
import { stringifyExact } from '../../base/json/exact';
import { UNSUPPORTED } from '../../health/wordings';
import { attachmentsOf } from '../../protocols/fit/attachments';
import type { Change, Match } from './change';
import { digestOf } from './draft';
import { type Mention, REASONING_WORD } from './mentions';
import { nearestValue } from './nearest-value';
import { blamesAttachment } from './notes';
import { isOutputLimit } from './output-limit';
import { mustMatchByValue, type SentRequest, showValue } from './sent-request';
import type { Site } from './sites';

const SIGNATURE = /signature|^encrypted_content$/i;
const ABOUT_VALUE = /\bvalues?\b|\brange\b|\bbetween\b|must be|should be|\bonly\b|\bone of\b/i;
/** An error may say these for a reason that lies in one conversation, and their loss is dear. */
const DEAR = /reason|think|effort|thought|cache_(control|key)/i;
/** The client chooses these once, and they shape the answer. */
const CHOSEN = /^stop|^logit_bias$/;
const CIRCUMSTANCE = /\b(with|when|while|for)\b.{0,20}\b(stream|tool|function|json|structured)/i;
const INTO_HISTORY = /\b(messages|input|contents)[.[]\d/;
/** They make a combination, as in "temperature is not supported with tools". */
const MAX_BESIDE = 3;

function isAboutValue({ sites: [site], quoted }: Mention, refusal: string): boolean {
  if (quoted.length > 0 || mustMatchByValue(site)) return true;
  // An id or a text of the client's differs in each request, and the next one would fare no better.
  const isSetting = showValue(site) !== undefined || DEAR.test(site.word) || CHOSEN.test(site.word);
  if (!isSetting || site.kind === 'keyword') return false;
  return ABOUT_VALUE.test(refusal) || !UNSUPPORTED.test(refusal);
}

function matchesOf(sites: Site[], byValue: boolean, blockType?: string): Match[] {
  const [{ place } = { place: '' }] = sites;
  if (!byValue) return [{ place, blockType }];
  return [...new Set(sites.map(({ value }) => digestOf(value)))].map((value) => ({
    place,
    value,
    blockType,
  }));
}

/** `thinking.cache_control` says nothing against the marks on other blocks. One refused on text is refused on all. */
function blamedBlockType({ sites }: Mention, refusal: string): string | undefined {
  const isBlamed = ({ blockType = '', word }: Site): boolean =>
    DEAR.test(word) && /^(?!text$)[a-z_]+$/.test(blockType) && refusal.includes(`.${blockType}.${word}`);
  return sites.find(isBlamed)?.blockType;
}

export function describeSite(site: Site, withValue: boolean): string {
  const shown = withValue ? showValue(site) : undefined;
  return shown === undefined ? site.place : `${site.place} ${shown}`;
}

/** The other settings that the error names: it may be the combination that is refused. */
function besideOf(mention: Mention, mentions: Mention[]): Match[] {
  const isOtherSetting = ({ sites: [site] }: Mention): boolean =>
    site.path.length === 1 && site.word !== mention.sites[0].path[0] && site.word !== 'model';
  const others = mentions.filter(isOtherSetting).slice(0, MAX_BESIDE);
  return others.map(({ sites: [{ place }] }) => ({ place }));
}

/** `thinking.type` can't go or change by itself, so an error about it is about all of `thinking`. */
function widened(mention: Mention, sent: SentRequest): Mention {
  const whole =
    mention.sites[0].place === 'thinking.type' && sent.draft.sites.find(({ place }) => place === 'thinking');
  return whole ? { ...mention, sites: [whole], quoted: mention.quoted.length > 0 ? [whole] : [] } : mention;
}

/** As in "not supported with images", where no field stands for the other half of the combination. */
function blamesCircumstance(refusal: string, beside: Match[], { conversation }: SentRequest): boolean {
  if (beside.length > 0 || !conversation) return false;
  return CIRCUMSTANCE.test(refusal) || blamesAttachment(refusal, attachmentsOf(conversation));
}

function* changesFor(
  mention: Mention,
  refusal: string,
  beside: Match[],
  sent: SentRequest,
): Generator<Change> {
  const [site] = mention.sites;
  if (SIGNATURE.test(site.word)) yield { type: 'signatures', name: 'without signatures', isOneOff: true };
  const byValue = isAboutValue(mention, refusal);
  const blockType = blamedBlockType(mention, refusal);
  const named = mention.quoted.length > 0 ? mention.quoted : mention.sites;
  const sites = named.filter((one) => blockType === undefined || one.blockType === blockType);
  const edit = { type: 'edit', matches: matchesOf(sites, byValue, blockType), beside } as const;
  const described = describeSite(sites[0] ?? site, byValue) + (blockType ? ` on ${blockType}` : '');
  const replacement = byValue ? nearestValue(site, refusal, sent.outputLimit) : undefined;
  if (replacement !== undefined) {
    const shown = typeof replacement === 'string' ? replacement : stringifyExact(replacement);
    yield { ...edit, replacement, name: `${described} as ${shown}` };
  }
  if (isOutputLimit(site) && !UNSUPPORTED.test(refusal)) return;
  if (!sent.canDoWithout(sites)) return;
  const isVague = mention.quoted.length === 0 && !UNSUPPORTED.test(refusal);
  const isOneOff = DEAR.test(site.word) && (isVague || blamesCircumstance(refusal, beside, sent));
  yield { ...edit, name: `without ${described}`, isOneOff };
}

/** The outermost member about reasoning, outside any list. */
function isReasoningSetting({ place, path }: Site): boolean {
  return !place.includes('[') && path.findIndex((step) => REASONING_WORD.test(`${step}`)) === path.length - 1;
}

/** Some servers want a text where the protocol allows none. */
function* emptyContentFilled({ sites }: Mention, refusal: string): Generator<Change> {
  const fillings = [
    [null, ''],
    ['', '(empty)'],
  ] as const;
  const index = Number(/[.[](\d+)/.exec(refusal)?.[1]);
  const meant = sites.filter(
    ({ word, path }) => word === 'content' && (Number.isNaN(index) || path[1] === index),
  );
  for (const [empty, replacement] of fillings) {
    const matches = matchesOf(
      meant.filter(({ value }) => value === empty),
      true,
    );
    if (matches.length > 0)
      yield { type: 'edit', matches, beside: [], replacement, name: 'a text in place of empty content' };
  }
}

/** As in "this model does not support thinking", where the field has another name. */
function reasoningInOtherWords(refusal: string, sent: SentRequest): Mention[] {
  if (!/\b(thinking|reasoning)\b(?!\.)/i.test(refusal) || !UNSUPPORTED.test(refusal)) return [];
  const settings = sent.draft.sites.filter(isReasoningSetting);
  return settings.map((site) => ({ sites: [site], quoted: [], score: 0 }));
}

/** The likeliest first. */
export function* namedChanges(refusal: string, mentions: Mention[], sent: SentRequest): Generator<Change> {
  const pointsIntoHistory = INTO_HISTORY.test(refusal);
  for (const mention of [...mentions, ...reasoningInOtherWords(refusal, sent)]) {
    const [site] = mention.sites;
    // A complaint about a block of thinking in the history is none about the setting of that name.
    if (pointsIntoHistory && REASONING_WORD.test(`${site.path[0]}`)) continue;
    yield* emptyContentFilled(mention, refusal);
    yield* changesFor(widened(mention, sent), refusal, besideOf(mention, mentions), sent);
  }
}
