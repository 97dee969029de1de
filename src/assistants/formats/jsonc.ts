import { setInJsonc } from '../../config/file/edit-jsonc';
import { parseJsonc } from '../../config/file/jsonc';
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
