import type { ProtocolName } from '../../config/schema/provider';
import { PROTOCOLS } from '../../protocols/registry';
import type { Route } from '../http/route';
import { listModels, showModel } from './list-models';
import { serveModel } from './serve-model';

function conversationRoute(path: string, protocol: ProtocolName): Route {
  const side = PROTOCOLS[protocol].client;
  return {
    method: 'POST',
    path,
    access: 'client',
    protocol,
    handle: (call) => serveModel(call, protocol, side),
  };
}

export const MODEL_ROUTES: Route[] = [
  conversationRoute('/v1/chat/completions', 'openai-chat'),
  conversationRoute('/v1/responses', 'openai-responses'),
  conversationRoute('/v1/messages', 'anthropic'),
  conversationRoute('/api/chat', 'ollama'),
  { method: 'GET', path: '/v1/models', access: 'client', handle: listModels },
  { method: 'GET', path: '/v1/models/*id', access: 'client', handle: showModel },
];
