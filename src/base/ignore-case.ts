/** Windows ignores the case of a variable's name, but a worker thread's copy of the environment does not. */
export function ignoringCase(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const spellings = new Map(Object.keys(env).map((name) => [name.toUpperCase(), name]));
  const spelt = (name: string | symbol): string | symbol =>
    typeof name === 'string' ? (spellings.get(name.toUpperCase()) ?? name) : name;
  return new Proxy(
    { ...env },
    {
      get: (variables, name) => Reflect.get(variables, spelt(name)),
      has: (variables, name) => Reflect.has(variables, spelt(name)),
    },
  );
}
