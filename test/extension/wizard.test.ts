import { expect, test } from 'vitest';
import { Cancelled, WentBack, Wizard } from '../../src/extension/wizard/wizard';

/** Asks for a kind, checks it, and asks for that kind's URL and key. The user gives these answers in turn. */
async function runWith(answers) {
  const seen = [];
  const ask = (wizard, id) =>
    wizard.ask(id, async ({ canGoBack, earlier }) => {
      seen.push([canGoBack && '<', id, earlier && `[${earlier}]`].filter(Boolean).join(' '));
      const answer = answers.shift();
      if (answer === 'back') throw new WentBack();
      if (answer === 'escape') throw new Cancelled();
      return answer;
    });
  const result = await Wizard.run(async (wizard) => {
    const kind = await ask(wizard, 'kind');
    await wizard.once(async () => seen.push('warning'));
    const url = await ask(wizard, `url of ${kind}`);
    const key = await ask(wizard, `key of ${kind}`);
    return url === 'typo' ? wizard.backTo(`url of ${kind}`) : [kind, url, key];
  });
  return { result, seen };
}

test('Back passes over what is not a question, and offers an answer only to the question that got it', async () => {
  expect(await runWith(['a', 'u1', 'back', 'back', 'b', 'u2', 'k'])).toEqual({
    result: ['b', 'u2', 'k'],
    seen: [
      'kind',
      'warning',
      '< url of a',
      '< key of a',
      '< url of a [u1]',
      'kind [a]',
      'warning',
      '< url of b',
      '< key of b',
    ],
  });
});

test('a failed check returns to an earlier question, and the later answers need no retyping', async () => {
  const { result, seen } = await runWith(['a', 'typo', 'k', 'u', 'k']);
  expect(result).toEqual(['a', 'u', 'k']);
  expect(seen.slice(4)).toEqual(['< url of a [typo]', '< key of a [k]']);
});

test('Escape ends it with nothing', async () => {
  expect((await runWith(['a', 'escape'])).result).toBeUndefined();
});
