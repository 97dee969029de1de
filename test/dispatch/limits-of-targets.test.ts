import { describe, expect, it } from 'vitest';
import { fails, says, startChain } from '../support/harness.ts';

const OWN_LIMITS = [
  'This response_format type is unavailable now',
  'Failed to deserialize the JSON body into the target type: messages[0]: unknown variant `image_url`, expected `text`',
  'messages[1].content must be a string',
  '"auto" tool choice requires --enable-auto-tool-choice and --tool-call-parser to be set',
  "Invalid 'tools': array too long. Expected an array with maximum length 128, but got an array with length 140 instead.",
  "'tools' : maximum number of items is 128",
  'Conversation roles must alternate user/assistant/user/assistant/...',
  "Invalid schema for function 'f': schema must have type 'object' and not have 'oneOf'/'anyOf'/'allOf'/'enum'/'not' at the top level.",
  'messages.0.content.0.image.source.base64: image exceeds 5 MB maximum: 6000000 bytes > 5242880 bytes',
  'At least one of the image dimensions exceed max allowed size: 8000 pixels',
];

describe('a 400 about what one target lacks', () => {
  it('goes to the next target, and leaves the breaker closed', async () => {
    const { first, proxy } = await startChain({ first: [], second: says('Hi') });
    for (const message of OWN_LIMITS) {
      first.script = [fails(400, message)];
      expect.soft((await proxy.chat()).headers.get('x-turnout-target'), message).toBe('second/m');
    }
    expect(first.requests).toHaveLength(OWN_LIMITS.length);
  });

  it('is repaired when the model has one fixed temperature', async () => {
    const refusal = fails(400, 'invalid temperature: only 1 is allowed for this model');
    const { only, proxy } = await startChain({ only: [refusal, says('Hi')] });
    expect((await proxy.chat({ temperature: 0 })).status).toBe(200);
    expect(only.requests.map(({ body }) => body.temperature)).toEqual([0, undefined]);
  });
});
