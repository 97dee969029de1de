// Which assistant sent a request, going by its User-Agent.

const ASSISTANTS: [RegExp, string][] = [
  [/^claude-(cli|code)/i, 'Claude Code'],
  [/^codex/i, 'Codex'],
  [/^opencode/i, 'opencode'],
  [/^continue/i, 'Continue'],
  [/^cline/i, 'Cline'],
  [/^kilo/i, 'Kilo'],
  [/^roo-?code/i, 'Roo Code'],
  [/^gemini-?cli|proxy_client=geminicli/i, 'Gemini CLI'],
  [/^qwen-?code/i, 'Qwen Code'],
  [/^(github)?copilot/i, 'Copilot'],
  [/^turnout-editor-chat/, 'Editor chat'],
  [/^turnout-test/, 'Test'],
];

/** The header's first word. Nothing else of it is kept, since it is the client's own text. */
const PRODUCT = /^[a-z][\w.-]{0,23}(?![\w.-])/i;

/** One assistant sends most requests in a row. */
let latest: { userAgent?: string; name?: string } = {};

export function clientName(userAgent: string | undefined): string | undefined {
  if (userAgent === undefined) return undefined;
  if (userAgent !== latest.userAgent) {
    const known = ASSISTANTS.find(([sign]) => sign.test(userAgent))?.[1];
    latest = { userAgent, name: known ?? PRODUCT.exec(userAgent)?.[0] };
  }
  return latest.name;
}
