import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';

/**
 * An OpenAI-compatible provider that signs its answers with its name. Set `outage` to a message to make it
 * fail, `key` to have it refuse all others, `toolCall` to have it call that tool first and then quote the
 * result, and `stalls` to have it stop in the middle of a stream.
 */
export async function startProvider(name) {
  const provider = { baseUrl: '', requests: [], models: [], openAnswers: 0, close };

  const server = createServer(async (request, response) => {
    if (provider.key && request.headers.authorization !== `Bearer ${provider.key}`) {
      return sendJson(response, 401, { error: { message: 'Incorrect API key provided.' } });
    }
    if (request.method !== 'POST') return sendJson(response, 200, { object: 'list', data: provider.models });
    provider.openAnswers++;
    response.once('close', () => provider.openAnswers--);
    const body = await json(request);
    provider.requests.push(body);
    if (provider.outage) return sendJson(response, 503, { error: { message: provider.outage } });
    sendAnswer(response, body, nextMessage(name, body, provider.toolCall), provider.stalls);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  provider.baseUrl = `http://127.0.0.1:${server.address().port}/v1`;

  function close() {
    server.closeAllConnections();
    server.close();
  }
  return provider;
}

function nextMessage(name, { messages, tools }, toolCall) {
  const result = messages.findLast(({ role }) => role === 'tool');
  if (result) return { role: 'assistant', content: `${name} read: ${JSON.stringify(result.content)}` };
  if (!toolCall || !tools?.length) return { role: 'assistant', content: `Hello from ${name}` };

  const call = { name: toolCall.name, arguments: JSON.stringify(toolCall.arguments) };
  return {
    role: 'assistant',
    content: null,
    tool_calls: [{ index: 0, id: 'call_1', type: 'function', function: call }],
  };
}

function sendAnswer(response, { model, stream }, message, stalls) {
  const finish_reason = message.tool_calls ? 'tool_calls' : 'stop';
  const envelope = { id: 'chatcmpl-1', created: 1, model };
  if (!stream) {
    const choices = [{ index: 0, message, finish_reason }];
    return sendJson(response, 200, { ...envelope, object: 'chat.completion', choices });
  }

  response.writeHead(200, { 'content-type': 'text/event-stream' });
  for (const choice of [
    { delta: message, finish_reason: null },
    { delta: {}, finish_reason },
  ]) {
    const chunk = { ...envelope, object: 'chat.completion.chunk', choices: [{ index: 0, ...choice }] };
    response.write(`data: ${JSON.stringify(chunk)}\n\n`);
    if (stalls) return;
  }
  response.end('data: [DONE]\n\n');
}

function sendJson(response, status, body) {
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
}
