// JSON reads 128.000 as 128, but in many countries the point separates thousands.
import { visit } from 'jsonc-parser';
import { type ConfigProblem, configWarning } from '../checks/problem';

const LIKE_THOUSANDS = /^[1-9]\d{0,2}\.\d{3}$/;
/** Prices, weights and temperatures are often written with three decimals. */
const COUNTING_KEY = /^(max|min|num)|max_?[rt]pm|tokens|ms$|seconds|budget|port/i;

export function findThousands(text: string): ConfigProblem[] {
  const problems: ConfigProblem[] = [];
  if (!/:\s*\d+\.\d{3}\b/.test(text)) return problems;
  visit(text, {
    onLiteralValue(value, offset, length, _line, _column, pathOf) {
      const written = text.slice(offset, offset + length);
      if (!LIKE_THOUSANDS.test(written) || !COUNTING_KEY.test(String(pathOf().at(-1)))) return;
      const message = `${written} is read as ${value}. If you mean ${written.replace('.', '')}, write it without the point.`;
      problems.push(configWarning([...pathOf()], message));
    },
  });
  return problems;
}
