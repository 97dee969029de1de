import { expect, onTestFinished, test, vi } from 'vitest';
import { AdminClient } from '../../src/admin-client/admin-client.ts';
import { stopProxy } from '../../src/background/stop-proxy.ts';
import { cliEnv } from '../support/cli.ts';
import { startTestProxy } from '../support/harness.ts';

test('stop says how to end a proxy that has no route for it', async () => {
  const { home } = await startTestProxy({ providers: {}, agents: {} });
  const { call } = AdminClient.prototype;
  const spy = vi.spyOn(AdminClient.prototype, 'call').mockImplementation(function (method, path, body) {
    return call.call(this, method, path.replace('/admin/stop', '/admin/absent'), body);
  });
  onTestFinished(() => spy.mockRestore());

  await expect(stopProxy(home, cliEnv(home))).rejects.toThrow(new RegExp(`process ${process.pid}.*Ctrl\\+C`));
});
