import { describe, expect, it } from 'vitest';
import { fails, says, startChain } from '../../support/harness.ts';
import { image, PNG, refusesWhen, startPicky, user } from './picky-provider.ts';

const hasImage = ({ raw }) => raw.includes('iVBORw');
const showing = (...parts) => ({ messages: [user([{ type: 'text', text: 'Look.' }, ...parts])] });
const pdf = {
  type: 'file',
  file: { filename: 'plan.pdf', file_data: 'data:application/pdf;base64,JVBERi0x' },
};

describe('an attachment', () => {
  it.each([
    [400, 'Image input is not enabled for this model'],
    [403, 'Multimodal is not enabled for your organization and model'],
    [404, 'No endpoints found that support image input'],
    [500, 'image input is not supported - hint: you may need to provide the mmproj'],
    [400, 'Nein.'],
  ])(
    'refused with %i "%s" goes to a target that takes it, else gives way to a note',
    async (status, message) => {
      const { proxy, a, b } = await startChain(
        { a: refusesWhen(hasImage, fails(status, message)), b: says('From b') },
        { agent: { failure_threshold: 1 } },
      );
      expect((await proxy.chat(showing(image()))).text).toContain('From b');
      expect([a.requests.length, hasImage(b.requests[0])]).toEqual([1, true]);
      expect((await proxy.breakers())['build:a:m']).toBe('closed');

      expect((await proxy.chat({ ...showing(image()), model: 'a/m' })).status).toBe(200);
      expect(a.requests.at(-1).raw).toMatch(/Look\..*An image was left out/);
    },
  );

  it('in an old tool result costs later turns no further call', async () => {
    const { send } = await startPicky(hasImage, 'Nein.', { protocol: 'anthropic' });
    const screenshot = { type: 'image', source: { type: 'base64', media_type: 'image/png', data: PNG } };
    const messages = [
      user(),
      { role: 'assistant', content: [{ type: 'tool_use', id: 'toolu_1', name: 'look', input: {} }] },
      user([
        {
          type: 'tool_result',
          tool_use_id: 'toolu_1',
          content: [{ type: 'text', text: 'Saved.' }, screenshot],
        },
      ]),
    ];
    const first = await send({ messages });
    const later = await send({ messages: [...messages, { role: 'assistant', content: 'Done.' }, user()] });
    expect([first.status, later.status, later.sent.length]).toEqual([200, 200, 1]);
    expect(later.last.body.messages[2]).toEqual(first.last.body.messages[2]);
    expect(later.last.raw).toMatch(/Saved\..*An image was left out/);
  });

  it('that is damaged does not cost the next one', async () => {
    const { send } = await startPicky(({ raw }) => raw.includes('BROKEN'), {
      code: 'invalid_image',
      message: 'Bad.',
    });
    await send(showing(image('BROKEN')));
    expect(hasImage((await send(showing(image()))).last)).toBe(true);
    expect(hasImage((await send(showing(image('BROKEN'), image()))).last)).toBe(true);
  });

  it('of another kind stays', async () => {
    const { send } = await startPicky(({ raw }) => raw.includes('JVBER'), 'Nein.');
    const { last } = await send(showing(image(), pdf));
    expect([hasImage(last), last.raw]).toEqual([
      true,
      expect.stringContaining('The document plan.pdf was left out'),
    ]);
  });

  it('is not sent to a model that is known to be blind, which serves when the one that sees is down', async () => {
    const models = [{ provider: 'a', model: 'm', capabilities: { vision: false } }, 'b/m'];
    const { proxy, a } = await startChain({ a: says('From a'), b: fails(503) }, { agent: { models } });
    expect((await proxy.chat(showing(image()))).text).toContain('From a');
    expect(a.requests.map(hasImage)).toEqual([false]);
    const [{ attempts }] = (await proxy.admin('GET', '/admin/requests')).body.requests;
    expect(attempts.at(-1).repairs).toEqual(['notes in place of images']);
  });
});
