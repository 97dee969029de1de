// Finds the members of a request that an error names. It goes by the request's own words and not by the
// error's, so it works in any language.
import type { Site } from './sites';

export interface Mention {
  sites: [Site, ...Site[]];
  /** Higher for a surer one. */
  score: number;
  /** The sites whose value the error gives too. */
  quoted: Site[];
}

export const REASONING_WORD = /reason|think|effort|thought/i;

/** In a sentence, these are more often plain English than the name of a field. */
const EVERYDAY =
  /^(user|name|stop|include|format|details?|description|summary|status|title|default|provider|system|store|index|display|prefix|url|data|source|custom|file|image|maximum|minimum|examples?|message|mode|scope|context|prompt|model|text|content|input|output|type|role|id|n|function|parameters)$/;
const INTRODUCED = '(?:[\'"`“「.:]\\s?|(?:parameter|argument|field|property|keyword)s? )';
const LONGEST_QUOTED_VALUE = 300;

function literally(text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
}

/** Google names in snake case, or in plain words, what it takes in camel case. */
function spellings(word: string): string {
  return literally(word).replace(/(?<=[a-z])(?=[A-Z])/g, '[_ ]?');
}

export function hasWord(text: string, word: string): boolean {
  return new RegExp(`(?<![\\w-])${spellings(word)}(?![\\w-])`, 'i').test(text);
}

/** A word that only leads on to a deeper member, as in `reasoning.summary`, is not what is meant. */
function endsPath(text: string, word: string): boolean {
  const ending = `${spellings(word)}(?![\\w-]|\\.\\w|\\[\\d+\\]\\.)`;
  if (!EVERYDAY.test(word)) return new RegExp(`(?<![\\w-])${ending}`, 'i').test(text);
  return new RegExp(`${INTRODUCED}${ending}|(?<![\\w-] ?)${ending}(?! [a-z])`, 'i').test(text);
}

/** As in "reasoning summaries". */
function followsParent(text: string, { path, word }: Site): boolean {
  const parent = path.at(-2);
  return typeof parent === 'string' && word.length > 4 && text.includes(`${parent} ${word.slice(0, -1)}`);
}

function isQuoted(text: string, { value }: Site): boolean {
  if (typeof value === 'number')
    return new RegExp(`(?<![\\w.[])${literally(`${value}`)}(?![\\w\\]]|\\.\\w)`).test(text);
  if (typeof value !== 'string' || value === '' || value.length > LONGEST_QUOTED_VALUE) return false;
  if (!text.includes(value) && !value.includes('\\')) return false;
  return hasWord(text, value) || hasWord(text, JSON.stringify(value).slice(1, -1));
}

function scoreOf(text: string, site: Site, quoted: Site[]): number {
  const { kind, word, path } = site;
  if (kind === 'flag' || kind === 'item') return quoted.length > 0 ? 10 : 0;
  // An error about a tool's field often gives the tool's kind as well, and the field is the smaller loss.
  if (kind === 'tool')
    return quoted.length > 0 || (word.includes('_') && hasWord(text, word.replaceAll('_', ' '))) ? 0.5 : 0;
  // A budget that is given by its figure can be lowered, which loses less than the reasoning that holds it.
  if (/budget/i.test(word) && quoted.some(({ value }) => Number(value) >= 1000)) return 2.5;
  if (endsPath(text, word) || followsParent(text, site)) {
    const above = path.slice(0, -1).filter((step) => typeof step === 'string' && hasWord(text, step));
    // An error that also lists the fields it takes often sets the refused one apart with quotes.
    const isSetApart = !REASONING_WORD.test(site.place) && text.includes(`'${word}'`);
    return 1 + above.length + (quoted.length > 0 ? 0.5 : 0) + (isSetApart ? 0.1 : 0);
  }
  if (quoted.some((one) => isKnownByValue(text, one))) return 1;
  return isKnownByLastWord(text, site) ? 0.5 : 0;
}

/** As in Google's "Penalty is not enabled", for `presencePenalty`. */
function isKnownByLastWord(text: string, { word, value }: Site): boolean {
  const last = /[A-Z][a-z]+$/.exec(word)?.[0];
  return typeof value === 'number' && last !== undefined && last !== 'Tokens' && hasWord(text, last);
}

/** As in "'^a+$' is not a 'regex'", which never says "pattern". */
function isKnownByValue(text: string, { place, word, kind, value }: Site): boolean {
  if (kind === 'keyword') return word === 'pattern' || (word === 'format' && text.includes(`'${value}'`));
  if (/^(verbosity|detail|service_tier)$/.test(word)) return text.includes(`'${value}'`);
  return REASONING_WORD.test(place) && /^(xhigh|minimal|adaptive)$/.test(`${value}`);
}

/** The surest first. Reasoning comes after its equals, since it is the dearest thing to lose. */
export function findMentions(text: string, places: Site[][]): Mention[] {
  const mentions = places.flatMap(([site, ...others]): Mention[] => {
    if (!site) return [];
    const sites: Mention['sites'] = [site, ...others];
    const quoted = sites.filter((one) => isQuoted(text, one));
    const score = scoreOf(text, site, quoted);
    if (score === 0) return [];
    return [{ sites, quoted, score: REASONING_WORD.test(site.place) ? score - 0.25 : score }];
  });
  return mentions.sort((one, other) => other.score - one.score);
}
