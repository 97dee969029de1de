// Prepares a client's request for one target of a real config, as the attempt loop does.
import { expect } from 'vitest';
import { parseDocument } from '../../../src/base/json/document.ts';
import { validateConfig } from '../../../src/config/load.ts';
import { prepareRequest, wholeBody } from '../../../src/protocols/prepare-request.ts';
import { PROTOCOLS } from '../../../src/protocols/registry.ts';
import { SignatureLedger } from '../../../src/protocols/signature-ledger.ts';
import { destinationOf } from '../../../src/providers/destination.ts';
import { AgentSet } from '../../../src/routing/agent-set.ts';
import type { Protocol } from '../../support/clients/index.ts';
import { FLAVOURS, type Flavour, validate, type Wire } from '../../support/strict/index.ts';

export interface TargetOptions {
  model?: string;
  /** Null for a provider with no preset. */
  preset?: string | null;
  /** More of the target's config. */
  config?: object;
  systemPrompt?: string;
}

export function targetOf(flavour: Flavour, options: TargetOptions = {}) {
  const { protocol } = FLAVOURS[flavour];
  const { model = FLAVOURS[flavour].model, preset = flavour.replace(/-.*/, '') } = options;
  const provider = { ...(preset && { preset }), protocol, base_url: 'http://127.0.0.1:1', api_key: 'key' };
  const written = {
    providers: { p: provider },
    agents: { a: { models: [{ provider: 'p', model, ...options.config }] } },
  };
  const { config, problems } = validateConfig(written, () => undefined);
  if (!config) throw new Error(JSON.stringify(problems));
  const [target] = new AgentSet(config).resolve('a', undefined).targets;

  /** `request` is a body, or its very bytes. */
  function translate(client: Protocol, request: Wire, { isChecked = true } = {}) {
    const document = parseDocument(
      Buffer.from(typeof request === 'string' ? request : JSON.stringify(request)),
    );
    const { readRequest, wantsStream } = PROTOCOLS[client].client;
    const stream = wantsStream(document.value);
    const read = {
      protocol: client,
      document,
      headers: {},
      conversation: readRequest(document.value),
      stream,
    };
    const destination = { ...destinationOf(target, client, stream), systemPrompt: options.systemPrompt };
    // What a provider's first refusal teaches is taken as known.
    if (isChecked) destination.quirks = { ...destination.quirks, ...destination.quirks.whenTranslated };
    const prepared = prepareRequest(read, destination, {
      ledger: new SignatureLedger(),
      issuer: flavour,
    });
    const text = wholeBody(prepared).toString();
    const body = JSON.parse(text);
    return {
      ...prepared,
      text,
      body,
      rejection: isChecked ? validate(flavour, body, { model })?.message : undefined,
    };
  }

  return { flavour, protocol, model, facts: target.facts, name: `${flavour} ${model}`, translate };
}

/** The body that the target is sent, which its strict provider must accept. */
export function accepted(target: ReturnType<typeof targetOf>, client: Protocol, request: Wire): Wire {
  const { body, rejection } = target.translate(client, request);
  expect(rejection, target.name).toBeUndefined();
  return body;
}

/** Every flavour, and each generation of models that has rules of its own. */
export const TARGETS = [
  ...(Object.keys(FLAVOURS) as Flavour[]).map((flavour) => targetOf(flavour)),
  ...['gpt-5', 'gpt-5.4', 'o3'].map((model) => targetOf('openai-chat', { model })),
  ...['gpt-4.1', 'gpt-5-mini', 'gpt-5.3-codex'].map((model) => targetOf('openai-responses', { model })),
  ...[
    'sonnet-4-0',
    'sonnet-4-6',
    'opus-4-7',
    'opus-5',
    'sonnet-5-5',
    'opus-5-5',
    'haiku-5-5',
    'fable-5-1',
  ].map((name) => targetOf('anthropic', { model: `claude-${name}` })),
];
