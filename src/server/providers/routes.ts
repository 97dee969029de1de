import { sendJson } from '../http/respond';
import type { Route } from '../http/route';
import { CATALOGUE_ROUTES } from './catalogue-routes';
import { checkProvider, listProviderModels } from './models';
import { testAgent } from './test-agent';

export const PROVIDER_ROUTES: Route[] = [
  {
    method: 'GET',
    path: '/admin/providers/models',
    access: 'admin',
    handle: async (call) => sendJson(call.response, 200, await listProviderModels(call)),
  },
  {
    method: 'POST',
    path: '/admin/providers/check',
    access: 'admin',
    handle: async (call) => sendJson(call.response, 200, await checkProvider(call)),
  },
  { method: 'POST', path: '/admin/test', access: 'admin', handle: testAgent },
  ...CATALOGUE_ROUTES,
];
