// Several hosts, each with a provider called "work", behind one editor's secret storage.
import { expect, onTestFinished, test, vi } from 'vitest';
import { ProviderKeys } from '../../src/extension/secrets/provider-keys';
import { startProvider } from '../editor/support/scripted-provider';
import { eventually, startTestProxy } from '../support/harness';
import { editorStorage } from './editor-storage';
import { openWindow } from './open-window';

async function providerTaking(key) {
  const provider = Object.assign(await startProvider('work'), { key });
  onTestFinished(() => provider.close());
  return provider;
}

async function openHost(storage, provider, mayShare) {
  const proxy = await startTestProxy({
    providers: { work: { base_url: provider.baseUrl, api_key: '${secret:work}' } },
    agents: { build: { models: ['work/large'] } },
  });
  const { providerKeys } = await openWindow(proxy.home, storage, mayShare);
  const ask = async () => expect((await proxy.chat()).status).toBe(200);
  /** What a new window of this host would read from the storage. */
  const storedKeys = () =>
    new ProviderKeys(providerKeys.storage, { subscribe() {}, status: {} }, () => {}).forNewProxy();
  return { keys: providerKeys, answers: () => eventually(ask), storedKeys };
}

test('a key typed on one host neither replaces nor stands in for that of another', async () => {
  const storage = editorStorage();
  const laptop = await openHost(storage, await providerTaking('sk-laptop'));
  await laptop.keys.store('work', 'sk-laptop');
  const server = await openHost(storage, await providerTaking('sk-server'));
  expect(await server.storedKeys()).toEqual({});

  await server.keys.store('work', 'sk-server');
  await server.answers();
  await laptop.answers();
  await server.keys.remove('work');

  expect(await laptop.storedKeys()).toEqual({ work: 'sk-laptop' });
  expect([...storage.stored.values()]).toEqual(['sk-laptop']);
});

test('a key that version 0.1.0 stored works on every host that sends it to the same server', async () => {
  const storage = editorStorage({ work: 'sk-old' });
  const provider = await providerTaking('sk-old');
  const laptop = await openHost(storage, provider);
  await laptop.answers();
  const container = await openHost(storage, provider);
  await container.answers();

  await laptop.keys.remove('work');
  expect(await laptop.storedKeys()).toEqual({});
  expect(await container.storedKeys()).toEqual({ work: 'sk-old' });

  await container.keys.remove('work');
  expect(storage.stored.size).toBe(0);
});

test("that key goes to a second server only on the user's word", async () => {
  const storage = editorStorage({ work: 'sk-old' });
  const [first, second] = [await providerTaking('sk-old'), await providerTaking('sk-old')];
  await (await openHost(storage, first)).answers();
  let agree;
  const answer = new Promise((resolve) => {
    agree = resolve;
  });
  const mayShare = vi.fn(() => answer);

  const server = await openHost(storage, second, mayShare);
  expect(await server.storedKeys()).toEqual({});
  expect(mayShare.mock.calls).toEqual([['work', new URL(first.baseUrl).host, new URL(second.baseUrl).host]]);

  agree(true);
  await server.answers();
});

test("forgetting a host's own key does not bring in the shared one, or delete it", async () => {
  const storage = editorStorage();
  const server = await openHost(storage, await providerTaking('sk-server'));
  await server.keys.store('work', 'sk-server');
  storage.stored.set('secret:work', 'sk-old');

  await server.keys.remove('work');

  expect(await server.storedKeys()).toEqual({});
  await (await openHost(storage, await providerTaking('sk-old'))).answers();
});
