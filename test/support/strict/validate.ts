import { errorBody } from './errors.ts';
import { checkAnthropic } from './rules/anthropic.ts';
import { checkChat } from './rules/chat.ts';
import { type Context, Refusal } from './rules/check.ts';
import { checkGemini } from './rules/gemini.ts';
import { checkOllama } from './rules/ollama.ts';
import { checkResponses } from './rules/responses.ts';
import { isSignedBy } from './signatures.ts';
import { FLAVOURS, type Flavour, type Wire } from './types.ts';

const CHECKS = {
  'openai-chat': checkChat,
  'openai-responses': checkResponses,
  anthropic: checkAnthropic,
  ollama: checkOllama,
  gemini: checkGemini,
};

export interface Rejection {
  status: number;
  message: string;
  /** In the provider's own error shape. */
  body: unknown;
}

export interface ValidateOptions {
  /** Whose signatures are good: see `sign`. By default the flavour's name. */
  account?: string;
  /** For recorded requests, whose signatures the real provider issued. */
  trustsSignatures?: boolean;
  headers?: Context['headers'];
  /** For a protocol that names it in the URL. By default the flavour's. */
  model?: string;
}

/** How the provider would reject this request. Nothing when it would accept it. */
export function validate(flavour: Flavour, body: Wire, options: ValidateOptions = {}): Rejection | undefined {
  const { account = flavour, trustsSignatures = false, headers, model = FLAVOURS[flavour].model } = options;
  const isIssued: Context['isIssued'] = (signature, text) =>
    trustsSignatures || isSignedBy(account, signature, text);
  try {
    CHECKS[FLAVOURS[flavour].protocol](body, { flavour, isIssued, headers, model });
    return undefined;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const { fault } = error;
    const message =
      fault.param && !fault.message.includes(fault.param)
        ? `${fault.param}: ${fault.message}`
        : fault.message;
    return { status: fault.status, message, body: errorBody(flavour, fault) };
  }
}
