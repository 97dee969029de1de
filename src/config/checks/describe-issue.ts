import type * as z from 'zod';
import type { JsonPath } from '../../base/json/value';
import { type ConfigProblem, configError } from './problem';

type Issue = z.core.$ZodIssue;

const TYPE_NAMES: Record<string, string> = {
  string: 'text in double quotes',
  number: 'a number, such as 30 or 0.5',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list in [ ]',
  object: 'an object in { }',
  record: 'an object in { }',
};

function expectation(issue: Issue): string | undefined {
  if (issue.code === 'invalid_type') return TYPE_NAMES[issue.expected] ?? issue.expected;
  if (issue.code !== 'invalid_value') return undefined;
  const choices = issue.values.map((choice) => JSON.stringify(choice));
  return choices.length === 1 ? choices[0] : `one of ${choices.join(', ')}`;
}

function explain(issue: Issue): string {
  const expected = expectation(issue);
  if (expected)
    return issue.input === undefined ? `This key is missing. Add ${expected}.` : `Use ${expected}.`;
  if (issue.code === 'too_big') return `This is too large. Use ${issue.maximum} or less.`;
  if (issue.code !== 'too_small') return issue.message;
  if (issue.origin === 'array') return 'This list is empty. Add an entry.';
  if (issue.origin === 'string') return 'This is empty. Fill it in, or remove it.';
  return `This is too small. Use ${issue.inclusive ? `${issue.minimum} or more` : `more than ${issue.minimum}`}.`;
}

function isWrongShape(issues: Issue[]): boolean {
  return issues.some((issue) => issue.path.length === 0 && expectation(issue) !== undefined);
}

/** A validator's finding as a cause and a fix. */
export function describeIssue(issue: Issue, base: JsonPath = []): ConfigProblem[] {
  const path = [...base, ...(issue.path as JsonPath)];
  if (issue.code !== 'invalid_union') return [configError(path, explain(issue))];
  const intended = issue.errors.find((member) => !isWrongShape(member));
  if (intended) return intended.flatMap((inner) => describeIssue(inner, path));
  return [configError(path, `Use ${issue.errors.flat().map(expectation).join(', or ')}.`)];
}
