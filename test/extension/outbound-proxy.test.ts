import { expect, test } from 'vitest';
import { withOutboundProxy } from '../../src/extension/proxy/outbound-proxy';

const inherited = { https_proxy: 'http://shell.example', NO_PROXY: 'shell.example' };

test("the editor's settings win over both spellings of the variables", () => {
  const proxy = 'http://editor.example';
  expect(withOutboundProxy(inherited, { proxy, noProxy: ['a.example', 'b.example'] })).toEqual({
    HTTP_PROXY: proxy,
    http_proxy: proxy,
    HTTPS_PROXY: proxy,
    https_proxy: proxy,
    NO_PROXY: 'a.example,b.example',
    no_proxy: 'a.example,b.example',
  });
});

test.each([{}, { proxy: '', noProxy: [] }, { proxy: 'http://editor.example', proxySupport: 'off' }])(
  'with %j the environment stays as it is',
  (settings) => {
    expect(withOutboundProxy(inherited, settings)).toEqual(inherited);
  },
);

test("the system's certificates are left out when the editor leaves them out", () => {
  expect(withOutboundProxy({}, { systemCertificates: false })).toEqual({ NODE_USE_SYSTEM_CA: '0' });
});
