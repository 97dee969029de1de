// The options that `serve` and `start` share.
import type { ProxyOptions } from '../server/start-proxy';
import { usageError } from './arguments';
import { CONFIG_OPTION, type Command, type Invocation, type Option } from './command';

export const SERVE_OPTIONS: Record<string, Option> = {
  ...CONFIG_OPTION,
  port: { value: 'N', help: 'Listen on this port; 0 picks a free one' },
  host: { value: 'ADDRESS', help: 'Listen on this address instead of loopback' },
  demo: { help: 'Serve simulated providers in place of the configured ones' },
};

function readPort(written: string | undefined, command: Command): number | undefined {
  if (written === undefined) return undefined;
  if (/^\d+$/.test(written) && Number(written) <= 65535) return Number(written);
  throw usageError('--port must be a number from 0 to 65535.', command);
}

export function readServeOptions(
  { text, isSet }: Invocation,
  command: Command,
): Pick<ProxyOptions, 'configPath' | 'port' | 'host' | 'demo'> {
  return {
    configPath: text('config'),
    port: readPort(text('port'), command),
    host: text('host'),
    demo: isSet('demo'),
  };
}
