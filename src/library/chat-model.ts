import { CollectingSink } from '../dispatch/own-request';
import { asOptions, createInvocable } from './batch';
import { type Call, toolFields } from './call';
import { streamEventOf } from './chat-result';
import type { ChatModel, ChatResult, Invocable, OutputOptions, StreamEvent } from './chat-types';
import { StreamingSink } from './streaming-sink';
import { structuredOutput } from './structured-output';

/** Puts one call through the attempt loop. Aborting `stop` cancels it, as the call's own signal does. */
export type Send = (call: Call, sink: CollectingSink, stop: AbortController) => Promise<ChatResult>;

async function* streamCall(send: Send, call: Call): AsyncGenerator<StreamEvent, void> {
  const sink = new StreamingSink();
  const stop = new AbortController();
  const sent = send(call, sink, stop);
  const end = (): void => sink.end();
  const ended = sent.then(end, end);
  try {
    for await (const ordered of sink.read()) {
      call.options.signal?.throwIfAborted();
      const event = streamEventOf(ordered);
      if (event) yield event;
    }
    const result = await sent;
    if (result.usage) yield { type: 'usage', usage: result.usage };
    yield { type: 'finish', result };
  } finally {
    stop.abort();
    await ended;
  }
}

export function createChatModel(send: Send, bound: object = {}): ChatModel {
  const sendWhole = (call: Omit<Call, 'stream'>): Promise<ChatResult> =>
    send({ ...call, stream: false }, new CollectingSink(), new AbortController());
  return {
    ...createInvocable((input, options) => sendWhole({ input, options, bound })),
    stream: (input, options) => streamCall(send, { input, options: asOptions(options), bound, stream: true }),
    bindTools: (tools, options = {}) => createChatModel(send, toolFields(tools, options)),
    withStructuredOutput<Output>(schema: object, outputOptions: OutputOptions = {}): Invocable<Output> {
      const { fields, read } = structuredOutput(schema, outputOptions);
      return createInvocable(async (input, options) => {
        const result = await sendWhole({ input, options, bound: { ...bound, ...fields } });
        return (await read(result)) as Output;
      });
    },
  };
}
