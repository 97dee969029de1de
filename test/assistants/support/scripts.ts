import { expect } from 'vitest';
import { type Responder, toolsOf } from '../../support/strict';

/** Keeps side requests, such as the one for a title, out of a script. They come without tools. */
export function onTurns(respond: Responder): Responder {
  return (request) => (toolsOf(request.body).length === 0 ? { text: 'A title' } : respond(request));
}

/** The call as a model would make it, going by how this provider was offered the tool. */
export function callAsOffered(body, call) {
  const tools = toolsOf(body);
  const tool =
    tools.find(({ name }) => name === call.name) ?? tools.find(({ name }) => name.endsWith(`_${call.name}`));
  if (!tool) throw new Error(`${call.name} is not among ${tools.map(({ name }) => name)}`);
  // A protocol without freeform tools is offered a function with one text parameter.
  const isWrapped = typeof call.arguments === 'string' && tool.schema;
  const input = isWrapped ? { [Object.keys(tool.schema.properties)[0]]: call.arguments } : call.arguments;
  return { name: tool.name, namespace: tool.namespace, arguments: input };
}

export function expectAnswer(run, text, providers) {
  expect(providers.flatMap(({ rejections }) => rejections)).toEqual([]);
  expect(run.stdout, run.stderr).toContain(text);
  expect(run.code, run.stderr).toBe(0);
}
