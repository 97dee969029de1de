import { setInJsonc } from '../../config/edit-jsonc';
import { parseJsonc } from '../../config/jsonc';
import type { Format } from './format';

export const jsonc: Format = {
  hasNamedLists: false,
  parse(text) {
    const { value, problems } = parseJsonc(text);
    const [problem] = problems;
    if (problem) throw new Error(`line ${problem.line}, column ${problem.column}: ${problem.message}`);
    return value;
  },
  set: setInJsonc,
};
