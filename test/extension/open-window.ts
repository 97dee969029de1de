import { resolve } from 'node:path';
import { onTestFinished } from 'vitest';
import { ProxyConnection } from '../../src/extension/proxy/proxy-connection';
import { KeyStorage } from '../../src/extension/secrets/key-storage';
import { ProviderKeys } from '../../src/extension/secrets/provider-keys';
import { SECRETS_ENV } from '../support/harness';
import { editorStorage } from './editor-storage';

/** The parts of a window that need no editor, following the proxy of this home. */
export async function openWindow(home, storage = editorStorage(), mayShare = async () => false) {
  const log = () => {};
  const options = { workerPath: resolve('dist/worker.js'), home, env: SECRETS_ENV, log };
  const connection = new ProxyConnection(() => ({
    ...options,
    readSecrets: () => providerKeys.forNewProxy(),
  }));
  const providerKeys = new ProviderKeys(new KeyStorage(storage, home, mayShare), connection, log);
  onTestFinished(() => connection.stop());
  connection.start();
  await connection.admin();
  return { connection, providerKeys, home };
}
