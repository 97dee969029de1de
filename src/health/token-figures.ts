// Reads from an overflow how long the prompt was and how much the window holds. Errors give the figures in any
// order, and may count the output that was asked for, so arithmetic decides where wording can't.

export interface Overflow {
  prompt: number;
  /** The prompt's length is the provider's own count, and no estimate. */
  isExact: boolean;
  window?: number;
}

export interface Expectation {
  estimate: number;
  outputLimit?: number;
  /** The request's other numbers, such as a thinking budget. An error that gives one is about that. */
  settings?: number[];
  window?: number;
}

/** Ids, links, dates, a status and a closing code in brackets are no counts of tokens. */
const NO_FIGURES =
  /https?:\S+|\((ref|request.?id)[^)]*\)|\b(code|status|http|error|id)\W{1,3}\d+|\(\d{3,4}\)\W*$|(?<=exceeded .{0,30}) by \d+/gi;
/** German writes 32.768, and French 32 768. */
const GROUPED_OTHERWISE = /(?<![\w.,-])[1-9]\d{0,2}([. \u00a0\u202f])\d{3}(\1\d{3})?(?!\w|[.,]\d)/g;
const IN_OTHER_UNITS =
  /\b\d[\d,]* ?((px|pixels|bytes|[km]i?b|ms|(milli)?seconds|images|items|pages|requests|tools)\b|像素|字节|毫秒|秒)/gi;
const FIGURE = /(?<![\w.:/-]|\d,)(?:\d{1,3}(?:,\d{3})+(?!\d)|\d{3,8})(?![\w/:-]|\.\d)/g;
const STATED_WINDOW =
  /(?:maximum (?:\w+ )?(?:length|size)|context[ _](?:length|window|size)|limit)(?: is| of|:)? \(?(?:only )?([\d,]*\d)(?![\d,]* \+)/i;

export function figuresIn(message: string): number[] {
  const written =
    message
      .replace(NO_FIGURES, ' ')
      .replace(GROUPED_OTHERWISE, (figure) => figure.replace(/\D/g, ''))
      .replace(IN_OTHER_UNITS, ' ')
      .replace(/:(?=\d)/g, ': ')
      .match(FIGURE) ?? [];
  return [...new Set(written.map((figure) => Number(figure.replaceAll(',', ''))))];
}

function isRound(figure: number): boolean {
  return figure % 1024 === 0 || figure % 1000 === 0;
}

/** By the ratio, since an estimate errs in proportion. */
function distance(figure: number, estimate: number): number {
  return figure > 0 ? Math.abs(Math.log(figure / Math.max(estimate, 1))) : Infinity;
}

function findWindow(
  message: string,
  figures: number[],
  { outputLimit, window }: Expectation,
): number | undefined {
  const stated = Number(STATED_WINDOW.exec(message)?.[1]?.replaceAll(',', ''));
  const known = [stated, window].find((figure) => figure !== undefined && figures.includes(figure));
  if (known) return known;
  const others = figures.filter((figure) => figure !== outputLimit).sort((one, other) => other - one);
  if (others.length <= 1) return others.find(isRound);
  // Beside the output limit, either of two figures may be the window. Otherwise the largest is what overflowed.
  const countsOutput = others.length < figures.length && others.length === 2;
  const candidates = countsOutput ? others : others.slice(1);
  return candidates.find((figure) => figure % 1024 === 0) ?? candidates.find(isRound) ?? candidates[0];
}

/** The largest figure is the prompt's length, or that and the output together. */
function findPrompt(
  counts: number[],
  isOutputStated: boolean,
  { estimate, outputLimit = 0 }: Expectation,
): number {
  const largest = Math.max(...counts);
  const lessOutput = largest - outputLimit;
  const sumOfOthers = counts.reduce((sum, count) => sum + count, -largest);
  if (isOutputStated && (counts.includes(lessOutput) || sumOfOthers === lessOutput)) return lessOutput;
  const isNearer = distance(lessOutput, estimate) < distance(largest, estimate);
  return isNearer && (isOutputStated || distance(lessOutput, estimate) < Math.LN2) ? lessOutput : largest;
}

export function readOverflow(message: string, expected: Expectation): Overflow {
  const { estimate, outputLimit } = expected;
  const figures = figuresIn(message);
  const window = findWindow(message, figures, expected) ?? expected.window;
  const counts = figures.filter((figure) => figure !== window && figure !== outputLimit);
  if (counts.length === 0) return { prompt: estimate, isExact: false, window };
  const prompt = findPrompt(counts, figures.includes(outputLimit ?? 0), expected);
  // vLLM stops counting at the first token too many.
  const isLowerBound = /at least|more than/.test(message);
  return isLowerBound
    ? { prompt: Math.max(prompt, estimate), isExact: false, window }
    : { prompt, isExact: true, window };
}

const SMALLEST_WINDOW = 2048;

/** For an error in unknown words: its figures, or the known window, show that the request is too long. */
export function showsOverflow(message: string, expected: Expectation): boolean {
  const { estimate, outputLimit = 0 } = expected;
  if (estimate > (expected.window ?? Infinity)) return true;
  if (figuresIn(message).some((figure) => expected.settings?.includes(figure))) return false;
  const { prompt, isExact, window } = readOverflow(message, { ...expected, window: undefined });
  if (!window || window < SMALLEST_WINDOW) return false;
  if (isExact) return distance(prompt, estimate) < Math.LN2 && prompt + outputLimit > window;
  // A lone figure below the output limit could as well be a cap on that, which is cheaper to try first.
  return window > outputLimit && estimate > window * 0.9 && estimate < window * 8;
}
