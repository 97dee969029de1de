import { describe, expect, it } from 'vitest';
import { configReference, MARKER } from '../../scripts/config-reference.mjs';
import { parseConfig } from '../../src/config/load.ts';
import { PRESETS } from '../../src/config/presets/index.ts';
import { configJsonSchema } from '../../src/config/schema/json-schema.ts';
import { PAGES, read } from './pages.ts';

const EXAMPLES = PAGES.flatMap((page) =>
  [...read(page).matchAll(/```jsonc\n(.*?)```/gs)].map(([, text], index) => ({
    page,
    number: index + 1,
    text,
  })),
);

/** As on the machine of a reader who has set what the example needs. */
function anyValue(_source: string, name: string) {
  if (/DATABASE|POSTGRES|STORE/.test(name)) return 'postgres://db.example.com/turnout';
  return /URL|HOST/.test(name) ? 'https://example.com' : 'some-value';
}

describe('the manual', () => {
  it('lists every config key as the schema describes it (`npm run docs:config` updates it)', () => {
    const page = read('docs/configuration.md');
    expect(page.slice(page.indexOf(MARKER))).toBe(configReference(configJsonSchema()));
  });

  it.each([...PRESETS].filter(([, preset]) => preset.baseUrl?.startsWith('http') || preset.baseUrlExample))(
    'gives the address and key variable of the preset %s',
    (name, { baseUrl, baseUrlExample, keyVariables = [] }) => {
      const row = read('docs/providers.md').match(new RegExp(`^\\| \`${name}\` \\|.*`, 'm'))?.[0];
      for (const fact of [baseUrl ?? baseUrlExample, ...keyVariables]) expect(row).toContain(fact);
    },
  );

  it.each(EXAMPLES)('has a config that loads with no warning in $page, example $number', ({ text }) => {
    expect(parseConfig(Buffer.from(text), anyValue).problems).toEqual([]);
  });
});
