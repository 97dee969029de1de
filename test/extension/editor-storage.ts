/** An editor's secret storage and global state, holding these keys as version 0.1.0 stored them. */
export function editorStorage(releasedKeys = {}) {
  const stored = new Map(Object.entries(releasedKeys).map(([name, key]) => [`secret:${name}`, key]));
  const state = new Map([['secretNames', Object.keys(releasedKeys)]]);
  const listeners = new Set<(event: { key: string }) => void>();
  const announce = (key) => {
    for (const listener of listeners) listener({ key });
  };
  return {
    stored,
    secrets: {
      get: async (key) => stored.get(key),
      async store(key, value) {
        stored.set(key, value);
        announce(key);
      },
      async delete(key) {
        stored.delete(key);
        announce(key);
      },
      onDidChange(listener) {
        listeners.add(listener);
        return { dispose: () => listeners.delete(listener) };
      },
    },
    globalState: {
      get: (key, fallback) => state.get(key) ?? fallback,
      update: async (key, value) => void state.set(key, value),
    },
  };
}
