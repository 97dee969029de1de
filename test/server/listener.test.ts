import { once } from 'node:events';
import { Agent, get } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { HOUR } from '../../src/base/clock.ts';
import { Listener } from '../../src/server/http/listener.ts';

test('while it lingers the port is free, and an open connection is answered once more', async () => {
  const listener = new Listener((_, response) => response.end('Hello'));
  await listener.listen(0, '127.0.0.1');
  const agent = new Agent({ keepAlive: true });
  const ask = async (options) => {
    const [response] = await once(get(listener.url, options), 'response');
    return [await text(response), response.headers.connection];
  };
  expect(await ask({ agent })).toEqual(['Hello', 'keep-alive']);

  const closed = listener.close(HOUR, HOUR);

  await expect(ask({ agent: false })).rejects.toMatchObject({ code: 'ECONNREFUSED' });
  expect(await ask({ agent })).toEqual(['Hello', 'close']);
  await closed;
});
