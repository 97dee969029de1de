import { codeOf } from '../../base/thrown';

const FIXES: [RegExp, string][] = [
  [
    /SELF_SIGNED|UNABLE_TO_(VERIFY|GET_ISSUER)/,
    "Its certificate is from an unknown authority. Set NODE_EXTRA_CA_CERTS to that authority's PEM file",
  ],
  [/ERR_TLS_CERT_ALTNAME|UND_ERR_PRX_TLS/, 'Its certificate is for another host. Check "base_url"'],
  [/ERR_SSL_(WRONG_VERSION|PACKET_LENGTH)/, 'It does not speak TLS. Try http:// in "base_url"'],
  [/ENOTFOUND|EAI_AGAIN/, 'The host name is unknown. Check the network, "base_url" and HTTPS_PROXY'],
];

/** Its message is written for the user, and holds no secret. */
export class ConnectionError extends Error {}

/** Never the error's own message, which may hold a URL with a key in it. */
export function describeConnectionError(error: Error): string {
  if (error instanceof ConnectionError) return error.message;
  const proxyStatus = /^Proxy response \((\d+)\)/.exec(error.message)?.[1];
  if (proxyStatus === '407') return 'The company proxy wants a login. Put user:password@ in HTTPS_PROXY';
  if (proxyStatus) return `The company proxy refused the connection (HTTP ${proxyStatus})`;
  const code = codeOf(error) ?? codeOf(error.cause) ?? error.name;
  const fix = FIXES.find(([sign]) => sign.test(code))?.[1];
  return `The connection failed (${code})${fix ? `. ${fix}` : ''}`;
}
