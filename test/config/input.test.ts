import { describe, expect, it } from 'vitest';
import { formatProblem } from '../../src/config/checks/problem.ts';
import { parseConfig } from '../../src/config/load.ts';
import { effectiveConfig } from '../../src/config/mask.ts';
import { lookUpIn } from '../../src/config/values/references.ts';

const CLEAN = `{
  // Zoë's models
  "providers": {
    "work": { "base_url": "https://llm.example.com/v1", "api_key": "sk-work-key", "max_concurrent": 4 }
  },
  "agents": {
    "révision": {
      "strategy": "round-robin",
      "sticky": false,
      "models": ["work/qwen", { "provider": "work", "model": "glm", "price": { "input": 0.5, "output": 2 } }]
    }
  },
  "default_agent": "révision"
}
`;

const load = (text: string | Buffer) => parseConfig(Buffer.from(text), lookUpIn({ KEY: ' sk-work-key\r\n' }));
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

function edited(from: string, to: string) {
  expect(CLEAN).toContain(from);
  return CLEAN.replace(from, () => to);
}

describe('a config as people save and type it', () => {
  it.each([
    ['a byte-order mark', `\uFEFF${CLEAN}`],
    ['UTF-16', utf16(`\uFEFF${CLEAN}`)],
    ['UTF-16 with no mark', utf16(CLEAN)],
    ['big-endian UTF-16', utf16(`\uFEFF${CLEAN}`).swap16()],
    ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['CR', CLEAN.replaceAll('\n', '\r')],
    ['decomposed accents', edited('"révision"', '"re\u0301vision"')],
    ['trailing commas', edited('} }]', '}, },],')],
    ['a key in capitals', edited('"providers"', '"Providers"')],
    ['a key in camel case', edited('"base_url"', '"baseURL"')],
    ['a choice in capitals', edited('round-robin', 'Round-Robin')],
    ['a choice with an underscore', edited('round-robin', 'round_robin')],
    ['a whole number in quotes', edited(': 4', ': "4"')],
    ['a fraction in quotes', edited('0.5', '" 0.5 "')],
    ['false in quotes', edited('false', '"False"')],
    ['spaces around a key', edited('"sk-work-key"', '" sk-work-key\\n"')],
    ['invisible characters around a key', edited('"sk-work-key"', '"\u00a0sk-work-key\u200b"')],
    ['a key from a variable with a line end', edited('sk-work-key', '${env:KEY}')],
    ['spaces around a slash', edited('work/qwen', 'work / qwen')],
    ['null for a key that is not set', edited('"sticky"', '"description": null, "sticky"')],
  ])('reads the same with %s', (_, text) => {
    expect(load(text).config).toEqual(load(CLEAN).config);
    expect(load(text).config?.providers.work?.api_key).toBe('sk-work-key');
  });

  it.each([
    [Buffer.from(CLEAN, 'latin1'), /^f:2:8: .*legacy code page.*UTF-8/],
    [edited('"strategy"', '“strategy”'), /^f:8:7: .*straight double quotes/],
    [edited('false,', 'false'), /^f:10:7: Add a comma/],
    [edited('"sticky": ', '"sticky":\u00a0'), /^f:9:16: .*no-break/],
    [edited('"sticky"', '"strategy": "fallback", "sticky"'), /^f:9:7: agents.révision.strategy: .*twice/],
    [edited('"sticky"', '"Strategy": "fallback", "sticky"'), /^f:9:7: .*repeats "strategy"/],
    [edited('0.5', '"0,5"'), /^f:10:\d+: agents.révision.models\[1\].price.input: Use a number/],
    [edited(': 4', ': "1.000"'), /^f:4:\d+: providers.work.max_concurrent: Use a (whole )?number/],
    [edited(': 4', ': -1'), /^f:4:\d+: providers.work.max_concurrent: .*0 or more/],
    [
      edited('"max_concurrent": 4', '"maxConcurrent": -1'),
      /^f:4:83: providers.work.max_concurrent: .*0 or more/,
    ],
    [edited('round-robin', 'fastest'), /^f:8:7: agents.révision.strategy: Use one of "fallback"/],
    [edited('"sticky"', '"stiky"'), /^f:9:7: agents.révision.stiky: .*Did you mean "sticky"/],
    [edited('https://', ''), /^f:4:15: providers.work.base_url: .*Write it like/],
    [edited('sk-work-key', 'Bearer sk-work-key'), /providers.work.api_key: .*without "Bearer"/],
    [edited('sk-work-key', '${WORK_KEY}'), /providers.work.api_key: .*\$\{env:NAME\}/],
    [edited('sk-work-key', '$WORK_KEY'), /providers.work.api_key: .*\$\{env:NAME\}/],
    [edited('sk-work-key', '${env:UNSET}'), /providers.work.api_key: .*UNSET is not set/],
    [edited('"model": "glm"', '"model_rgx": "*glm"'), /model_rgx: This is not a regular expression/],
    [edited('"provider": "work", "model": "glm", ', ''), /models\[1\]: This names no model/],
    [edited('"model": "glm"', '"modle": "glm"'), /models\[1\].modle: .*Did you mean "model"/],
    [edited('work/qwen', 'Work/qwen'), /models\[0\]: .*Did you mean "work"/],
    [
      '{"providers": {"antropic": {}}}',
      /^f:1:16: providers.antropic: .*guessed host.*Did you mean "anthropic"/,
    ],
    ['{"providers": {"azure": {}}}', /providers.azure: .*like "https:\/\/RESOURCE/],
    ['[]', /Use an object/],
    [`\`\`\`json\n${CLEAN}`, /^f:1:1: .*code fence/],
    [edited('// Zo', '# Zo'), /^f:2:3: Start a comment with/],
  ])('names the place, the cause and the fix of fault %#', (text, message) => {
    const messages = load(text).problems.map((problem) => formatProblem('f', problem));
    expect(messages).toContainEqual(expect.stringMatching(message));
    expect(messages.join()).not.toContain('sk-work-key');
  });

  it('keeps the spaces of a prompt and of a stop sequence', () => {
    const agent = {
      system_prompt: ' Be brief\n',
      models: [{ provider: 'ollama', model: 'm', params: { stop: ['\n\n'] } }],
    };
    expect(load(JSON.stringify({ agents: { agent } })).config?.agents.agent).toMatchObject(agent);
  });

  it('is shown with every secret masked', () => {
    const work = {
      base_url: 'https://llm.example.com?key=secret-1',
      api_key: ['secret-2', '${env:KEY}'],
      headers: { a: 'secret-3' },
    };
    const shown = JSON.stringify(effectiveConfig(load(JSON.stringify({ providers: { work } })).config));
    expect(shown).toContain('llm.example.com');
    expect(shown).not.toMatch(/secret-\d|sk-work-key/);
  });
});

describe('a keep_alive in quotes', () => {
  it.each([
    ['-1', -1],
    ['10m', '10m'],
  ])('%s is read as %s', (keep_alive, expected) => {
    const { config } = load(JSON.stringify({ providers: { ollama: { options: { keep_alive } } } }));
    expect(config.providers.ollama.options.keep_alive).toBe(expected);
  });
});
