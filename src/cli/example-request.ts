// A request that works as pasted. It often ends up in a log, so the shell looks the key up.
import { join } from 'node:path';
import { quoteForPowerShell, quoteForSh } from '../base/shell';
import type { Invocation } from './command';

/** On Windows it is for PowerShell, like the variables that `connect` prints. */
export function exampleRequest(
  { home, env }: Pick<Invocation, 'home' | 'env'>,
  origin: string,
  model: string,
  platform = process.platform,
): string {
  const url = `${origin}/v1/chat/completions`;
  const body = JSON.stringify({ model, messages: [{ role: 'user', content: 'Hello' }] });
  const keyFile = join(home.dir, 'api-key');
  const isKeyInEnv = Boolean(env.TURNOUT_API_KEY?.trim());

  if (platform === 'win32') {
    const key = isKeyInEnv
      ? '$env:TURNOUT_API_KEY'
      : `(Get-Content -LiteralPath ${quoteForPowerShell(keyFile)})`;
    const headers = `-Headers @{Authorization = 'Bearer ' + ${key}} -ContentType application/json`;
    return `(Invoke-RestMethod ${url} -Method Post ${headers} -Body ${quoteForPowerShell(body)}).choices.message`;
  }
  const key = isKeyInEnv ? '$TURNOUT_API_KEY' : `$(cat ${quoteForSh(keyFile)})`;
  const headers = `-H "Authorization: Bearer ${key}" -H "Content-Type: application/json"`;
  return `curl ${url} ${headers} -d ${quoteForSh(body)}`;
}
