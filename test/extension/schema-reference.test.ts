import { applyEdits } from 'jsonc-parser';
import { expect, test } from 'vitest';
import { schemaReferenceEdits } from '../../src/extension/commands/schema-reference';

const withReference = (text) => applyEdits(text, schemaReferenceEdits(text));

test('one line is added, and the rest stays as it was', () => {
  expect(withReference('// {mine}\r\n{\r\n\t"agents":{}, // why\r\n}')).toBe(
    '// {mine}\r\n{\r\n  "$schema": "./config.schema.json",\r\n\t"agents":{}, // why\r\n}',
  );
});

test('an empty config stays valid JSON', () => {
  expect(JSON.parse(withReference('{}'))).toEqual({ $schema: './config.schema.json' });
});

test.each(['{ "$schema": "./mine.json" }', '{ "agents": ', '[]', ''])('%j is left alone', (text) => {
  expect(withReference(text)).toBe(text);
});
