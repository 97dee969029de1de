// Which company proxy, if any, stands between Turnout and a provider.
import { BlockList, isIP } from 'node:net';
import { isLoopback } from '../../config/values/loopback';

function variable(env: NodeJS.ProcessEnv, name: string): string | undefined {
  return env[name.toLowerCase()]?.trim() || env[name]?.trim() || undefined;
}

function isInSubnet(host: string, subnet: string): boolean {
  const [address = '', bits] = subnet.split('/');
  const version = isIP(address);
  if (version === 0 || version !== isIP(host) || Number(bits) > (version === 4 ? 32 : 128)) return false;
  const family = version === 4 ? 'ipv4' : 'ipv6';
  const range = new BlockList();
  range.addSubnet(address, Number(bits), family);
  return range.check(host, family);
}

/** An entry is `*`, a subnet, or a host or domain with an optional port. */
function isExempt(url: URL, entry: string): boolean {
  const host = url.hostname.replace(/^\[|\]$/g, '');
  if (entry === '*' || entry === host) return true;
  if (/\/\d+$/.test(entry)) return isInSubnet(host, entry);
  const [, name = '', port] = /^\*?\.?\[?(.*?)\]?(?::(\d+))?$/.exec(entry) ?? [];
  const ownPort = url.port || (url.protocol === 'https:' ? '443' : '80');
  return (host === name || host.endsWith(`.${name}`)) && (port ?? ownPort) === ownPort;
}

export function proxyFor(url: URL, env: NodeJS.ProcessEnv): string | undefined {
  const exemptions =
    variable(env, 'NO_PROXY')
      ?.toLowerCase()
      .match(/[^\s,]+/g) ?? [];
  if (isLoopback(url.hostname) || exemptions.some((entry) => isExempt(url, entry))) return undefined;
  const forTls = url.protocol === 'https:' ? variable(env, 'HTTPS_PROXY') : undefined;
  const proxy = forTls ?? variable(env, 'HTTP_PROXY') ?? variable(env, 'ALL_PROXY');
  return proxy === undefined || proxy.includes('://') ? proxy : `http://${proxy}`;
}
