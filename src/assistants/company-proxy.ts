// Assistants send even a request for this machine to a company's proxy, which can't deliver it.

const LOOPBACK = '127.0.0.1';
const PROXY_VARIABLES = ['HTTP_PROXY', 'HTTPS_PROXY', 'ALL_PROXY'].flatMap((name) => [
  name,
  name.toLowerCase(),
]);

function exemptions(env: NodeJS.ProcessEnv): string[] {
  return (env.no_proxy || env.NO_PROXY)?.match(/[^\s,]+/g) ?? [];
}

/** The name of the variable that would take an assistant's requests away from Turnout, if one would. */
export function divertingVariable(env: NodeJS.ProcessEnv): string | undefined {
  const isExempt = exemptions(env).some((entry) => entry === '*' || entry.startsWith(LOOPBACK));
  return isExempt ? undefined : PROXY_VARIABLES.find((name) => env[name]);
}

/** The variables to add so that none does. */
export function bypassCompanyProxy(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  if (!divertingVariable(env)) return {};
  const hosts = [...exemptions(env), LOOPBACK].join(',');
  return { NO_PROXY: hosts, no_proxy: hosts };
}
