import type { ProtocolName } from '../../config/schema/provider';
import { countTokens } from '../../protocols/anthropic/count-tokens';
import { completion } from '../../protocols/completion';
import { ollamaGenerateClient } from '../../protocols/completion/ollama-client';
import { openAiCompletionClient } from '../../protocols/completion/openai-client';
import { embedding, readEmbeddingRequest } from '../../protocols/embedding';
import { readSingleEmbeddingRequest, singleEmbedding } from '../../protocols/embedding/single';
import { compaction, compactionClient } from '../../protocols/openai-responses/compact';
import { PROTOCOLS } from '../../protocols/registry';
import type { Route } from '../http/route';
import { serveRaw } from '../passthrough/serve-raw';
import { serveCodex, serveCodexModels } from '../plans/chatgpt/serve-codex';
import { hasChatGptSignIn } from '../plans/sign-ins';
import { serveTokenCount } from './count-tokens';
import { GEMINI_ROUTES } from './gemini-routes';
import { listModels, showModel } from './list-models';
import { listRunning, listTags, showOllamaModel, showVersion } from './ollama-listing';
import { answerLoading, answerPull, sayRunning } from './ollama-loading';
import { type ModelService, serveModel } from './serve-model';

const access = 'client';

function modelRoute(path: string, service: ModelService): Route {
  const { protocol } = service;
  return { method: 'POST', path, access, protocol, handle: (call) => serveModel(call, service) };
}

function chat(protocol: ProtocolName): ModelService {
  return { protocol, side: PROTOCOLS[protocol].client };
}

function embeddings(
  protocol: ProtocolName,
  readRequest = readEmbeddingRequest,
  task = embedding,
): ModelService {
  const side = { ...PROTOCOLS[protocol].client, readRequest, wantsStream: () => false };
  return { protocol, side, task };
}

const COUNTING: ModelService = {
  protocol: 'anthropic',
  side: { ...PROTOCOLS.anthropic.client, wantsStream: () => false },
  task: countTokens,
};

/** A request that carries Codex's own sign-in goes to the plan first. */
function orForCodex(route: Route, withPlan: Route['handle']): Route {
  return {
    ...route,
    handle: (call) => (hasChatGptSignIn(call.request.headers) ? withPlan : route.handle)(call),
  };
}

const RESPONSES = chat('openai-responses');

export const MODEL_ROUTES: Route[] = [
  modelRoute('/v1/chat/completions', chat('openai-chat')),
  orForCodex(modelRoute('/v1/responses', RESPONSES), (call) => serveCodex(call, RESPONSES)),
  modelRoute('/v1/responses/compact', {
    protocol: 'openai-responses',
    side: compactionClient,
    task: compaction,
  }),
  modelRoute('/v1/messages', chat('anthropic')),
  modelRoute('/api/chat', { ...chat('ollama'), answerItself: answerLoading }),
  modelRoute('/v1/completions', { protocol: 'openai-chat', side: openAiCompletionClient, task: completion }),
  modelRoute('/api/generate', {
    protocol: 'ollama',
    side: ollamaGenerateClient,
    task: completion,
    answerItself: answerLoading,
  }),
  modelRoute('/v1/embeddings', embeddings('openai-chat')),
  modelRoute('/api/embed', embeddings('ollama')),
  modelRoute('/api/embeddings', embeddings('ollama', readSingleEmbeddingRequest, singleEmbedding)),
  {
    method: 'POST',
    path: '/v1/messages/count_tokens',
    access,
    protocol: 'anthropic',
    handle: (call) => serveTokenCount(call, COUNTING, 'input_tokens'),
  },
  orForCodex({ method: 'GET', path: '/v1/models', access, handle: listModels }, serveCodexModels),
  { method: 'GET', path: '/v1/models/*id', access, handle: showModel },
  { method: 'GET', path: '/api/tags', access, protocol: 'ollama', handle: listTags },
  { method: 'GET', path: '/api/version', access, protocol: 'ollama', handle: showVersion },
  { method: 'GET', path: '/api/ps', access, protocol: 'ollama', handle: listRunning },
  { method: 'POST', path: '/api/show', access, protocol: 'ollama', handle: showOllamaModel },
  { method: 'POST', path: '/api/pull', access, protocol: 'ollama', handle: answerPull },
  { method: 'GET', path: '/', access: 'open', handle: sayRunning },
  ...GEMINI_ROUTES,
  { method: '*', path: '/proxy/:provider/*path', access, handle: serveRaw },
];
