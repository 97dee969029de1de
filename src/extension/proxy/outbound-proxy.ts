/** The editor's `http.*` settings. It applies them in its own thread only, so the worker must be told. */
export interface HttpSettings {
  proxy?: string;
  proxyAuthorization?: string | null;
  noProxy?: string[];
  proxySupport?: string;
  systemCertificates?: boolean;
}

/** Expresses the settings as the variables that the proxy's transport reads. */
export function withOutboundProxy(env: NodeJS.ProcessEnv, settings: HttpSettings): NodeJS.ProcessEnv {
  const result = { ...env };
  if (settings.systemCertificates === false) result.NODE_USE_SYSTEM_CA = '0';
  if (settings.proxySupport === 'off') return result;

  // Both spellings are in use, and an inherited one must not win over the setting.
  const set = (name: string, value: string): void => {
    result[name] = value;
    result[name.toLowerCase()] = value;
  };
  if (settings.proxy) {
    set('HTTP_PROXY', settings.proxy);
    set('HTTPS_PROXY', settings.proxy);
  }
  if (settings.proxyAuthorization) result.TURNOUT_PROXY_AUTHORIZATION = settings.proxyAuthorization;
  if (settings.noProxy?.length) set('NO_PROXY', settings.noProxy.join(','));
  return result;
}
