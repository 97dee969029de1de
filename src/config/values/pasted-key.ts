/** As a shell, a .env file or PowerShell sets it. A key in base64 may end in "=", but has nothing after. */
const ASSIGNMENT = /^(?:export\s+|set\s+|\$env:)?\w*(?:key|token|secret)\w*\s*=\s*(?=[^=\s])/i;
const QUOTED = /^["'`\u2018\u201c](.+)["'`\u2019\u201d][;,]?$/;

/** People copy a key together with what stood around it. */
export function bareKey(pasted: string): string {
  const unquote = (text: string): string => QUOTED.exec(text)?.[1]?.trim() ?? text;
  return unquote(unquote(pasted.trim()).replace(ASSIGNMENT, ''));
}
