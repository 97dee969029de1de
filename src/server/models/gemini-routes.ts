// Gemini's routes, whose paths name the model and say whether to stream.

import { AUTO_MODEL } from '../../config/values/target-name';
import { ClientError } from '../../protocols/client-error';
import { gemini } from '../../protocols/gemini';
import { ArrayStreamWriter } from '../../protocols/gemini/array-stream';
import { bareModel } from '../../protocols/gemini/connection';
import { countedRequest, countTokens } from '../../protocols/gemini/count-tokens';
import type { ClientSide } from '../../protocols/protocol';
import { modelsOf } from '../../providers/provider';
import { matchesGlob } from '../../routing/glob';
import { JSON_TYPE } from '../http/respond';
import type { Call, Route } from '../http/route';
import { decodeSegment } from '../http/route-table';
import { serveTokenCount } from './count-tokens';
import { listGeminiModels, showGeminiModel } from './gemini-listing';
import { type ModelService, serveModel } from './serve-model';

const AS_EVENTS: ClientSide = { ...gemini.client, wantsStream: () => true };

const AS_ARRAY: ClientSide = {
  ...AS_EVENTS,
  streamContentType: JSON_TYPE,
  createStreamWriter: (request, stamp) => new ArrayStreamWriter(AS_EVENTS.createStreamWriter(request, stamp)),
};

const COUNTING: ClientSide = {
  ...gemini.client,
  readRequest: (body) => gemini.client.readRequest(countedRequest(body)),
};

/** What `connect` and `run` tell Gemini CLI to ask for, since it keeps "auto" for itself. */
const NAMES_FOR_AUTO = new Set(['turnout', 'turnout-run']);

/** Gemini CLI compresses, searches and summarises with Google's models, whichever one its user chose. */
function isSideCall({ request }: Call, model: string): boolean {
  return model.startsWith('gemini-') && /geminicli/i.test(request.headers['user-agent'] ?? '');
}

function isUnrouted({ app, workspace }: Call, model: string): boolean {
  const { agents, providers, config } = app.agentSets.of(workspace).agentSet;
  if (agents.has(model) || Object.keys(config.aliases).some((alias) => matchesGlob(alias, model)))
    return false;
  return ![...providers.values()].some((provider) => modelsOf(provider).includes(model));
}

function serviceFor(call: Call, side: ClientSide): ModelService {
  const model = bareModel(decodeSegment(call.params.model ?? ''));
  const meansAuto = (NAMES_FOR_AUTO.has(model) || isSideCall(call, model)) && isUnrouted(call, model);
  return { protocol: 'gemini', side, model: meansAuto ? AUTO_MODEL : model };
}

function serveStream(call: Call): Promise<void> {
  const wantsEvents = new URLSearchParams(call.search).get('alt') === 'sse';
  return serveModel(call, serviceFor(call, wantsEvents ? AS_EVENTS : AS_ARRAY));
}

function serveCount(call: Call): Promise<void> {
  return serveTokenCount(call, { ...serviceFor(call, COUNTING), task: countTokens }, 'totalTokens');
}

function refuseEmbeddings(): never {
  throw new ClientError(
    404,
    'unknown_route',
    'Turnout has no such route. Ask for embeddings at /v1/embeddings.',
  );
}

function route(method: string, path: string, handle: Route['handle']): Route {
  return { method, path, access: 'client', protocol: 'gemini', takesKeyInQuery: true, handle };
}

export const GEMINI_ROUTES: Route[] = [
  route('POST', '/v1beta/models/*model:streamGenerateContent', serveStream),
  route('POST', '/v1beta/models/*model:generateContent', (call) =>
    serveModel(call, serviceFor(call, gemini.client)),
  ),
  route('POST', '/v1beta/models/*model:countTokens', serveCount),
  route('POST', '/v1beta/models/*model:embedContent', refuseEmbeddings),
  route('POST', '/v1beta/models/*model:batchEmbedContents', refuseEmbeddings),
  route('GET', '/v1beta/models', listGeminiModels),
  route('GET', '/v1beta/models/*model', showGeminiModel),
];
