import { createChatModel } from './chat-model';
import type { ChatModel } from './chat-types';
import type { ProviderOptions } from './config-types';
import { ValidationError } from './errors';
import { LiveAgents } from './live-agents';
import { Sender } from './sender';

const AGENT = 'model';

/** One model at one provider, with retries and a breaker. `preset` can be any name when there is a `base_url`. */
export async function createProvider(
  preset: string,
  options: ProviderOptions,
): Promise<ChatModel & { close(): Promise<void> }> {
  if (typeof options?.model !== 'string' || options.model === '') {
    throw new ValidationError('invalid_config', 'Name the model: createProvider(preset, { model: "…" }).');
  }
  const { model, params, thinking, max_context, max_output, price, ...provider } = options;
  const target = { provider: preset, model, params, thinking, max_context, max_output, price };
  const agents = new LiveAgents(
    { providers: { [preset]: provider }, agents: { [AGENT]: { models: [target] } } },
    {},
  );
  const sender = new Sender(agents);
  const unavailable = agents.named(AGENT).targets[0]?.unavailable;
  if (unavailable) {
    await sender.close();
    throw new ValidationError('invalid_config', unavailable);
  }
  const chat = createChatModel((call, sink, stop) => sender.send(AGENT, call, sink, stop));
  return { ...chat, close: () => sender.close() };
}
