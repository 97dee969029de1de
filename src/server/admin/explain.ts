import { PROTOCOL_NAMES, type ProtocolName } from '../../config/schema/provider';
import { AUTO_MODEL } from '../../config/values/target-name';
import { invalidRequest } from '../../protocols/client-error';
import { PROTOCOLS } from '../../protocols/registry';
import { readDocument } from '../http/read-body';
import { sendJson } from '../http/respond';
import type { Call } from '../http/route';
import { readModelName, resolveFor, whenClientLeaves } from '../models/serve-model';

function readProtocol(query: URLSearchParams): ProtocolName {
  const written = query.get('protocol') ?? 'openai-chat';
  const protocol = PROTOCOL_NAMES.find((name) => name === written);
  if (protocol) return protocol;
  throw invalidRequest(`Set "protocol" to one of ${PROTOCOL_NAMES.join(', ')}.`, 'protocol');
}

/** The order that this request would take. Nothing is sent, and no rotation advances. */
export async function explainRequest(call: Call): Promise<void> {
  const { app } = call;
  const query = new URLSearchParams(call.search);
  const protocol = readProtocol(query);
  const document = await readDocument(call);
  const model = readModelName({ model: document.value.model ?? AUTO_MODEL });
  const { agentSet, agent } = await resolveFor(call, model, whenClientLeaves(call.response));
  const conversation = PROTOCOLS[protocol].client.readRequest(document.value);
  const priority = query.get('priority');
  const headers = { ...call.request.headers, ...(priority && { 'x-turnout-priority': priority }) };
  const request = { protocol, document, headers, conversation, stream: false };
  sendJson(call.response, 200, app.engine.router.explain({ agentSet, agent, incoming: request }));
}
