// Two homes, as of two users, that want one port. A free port stands in for the default, which may be in use here.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { DEFAULT_PORT } from '../../src/config/schema/config.ts';
import { Listener } from '../../src/server/http/listener.ts';
import { portFor } from '../../src/server/owner/default-port.ts';
import { takeHome } from '../../src/server/owner/take-home.ts';
import { freePort } from '../support/free-port.ts';
import { startTestProxy, temporaryHome } from '../support/harness.ts';

async function bidFor(port, mayMove) {
  const home = temporaryHome();
  const listener = new Listener((_, response) => response.end());
  onTestFinished(() => listener.close(0));
  await takeHome({ home, listener, port, instance: 'second', canShare: false, mayMove });
  return { home, port: Number(new URL(listener.url).port) };
}

test('the second moves to another port and keeps it, unless its port was chosen', async () => {
  const port = await freePort();
  await startTestProxy({}, { port });

  const second = await bidFor(port, true);

  expect(second.port).toBeGreaterThan(port);
  expect(portFor(second.home, DEFAULT_PORT)).toBe(second.port);
  expect(portFor(second.home, 9000)).toBe(9000);
  await expect(bidFor(port, false)).rejects.toThrow(/Turnout of another user.*server\.port/);
});

test('any other program on the port is an error', async () => {
  const stranger = createServer((_, response) => response.end('{}')).listen(0, '127.0.0.1');
  onTestFinished(() => void stranger.close());
  await once(stranger, 'listening');

  await expect(bidFor(stranger.address().port, true)).rejects.toMatchObject({ code: 'port_in_use' });
});
