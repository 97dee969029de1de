import * as z from 'zod';
import { isLoopback } from '../values/loopback';

const CHATGPT_URL = 'https://chatgpt.com/backend-api/codex';
const OPENAI_HOST = /(^|\.)(chatgpt|openai)\.com$/;

/** The user's sign-in goes there, so a slip or a pasted config must not be able to name a stranger. */
function mayGetSignIn(address: string): boolean {
  if (!URL.canParse(address)) return false;
  const { protocol, hostname } = new URL(address);
  if (isLoopback(hostname)) return protocol === 'http:' || protocol === 'https:';
  return protocol === 'https:' && OPENAI_HOST.test(hostname);
}

const chatGptSchema = z.object({
  base_url: z
    .string()
    .refine(mayGetSignIn, `Your ChatGPT sign-in goes only to OpenAI or to loopback. Use "${CHATGPT_URL}".`)
    .default(CHATGPT_URL)
    .describe("Where Codex's requests to its plan go: OpenAI's own service, or loopback."),
});

export const plansSchema = z.object({
  chatgpt: chatGptSchema.prefault({}).describe('For `turnout connect codex --plan`.'),
});
