/** What hosts put round a model's name, in the order in which it is removed. */
const DECORATIONS = [
  /^.*\//,
  /^([a-z-]+\.)?(anthropic|openai)\./,
  /\[1m\]$|:(nitro|floor|online|thinking|exacto)$|@.*$|-v\d+:\d+$|(?<=^claude.*)-(latest|v\d)$/,
  /-\d{4}-?\d\d-?\d\d$/,
  /(?<=^claude.*)[-.]0$/,
];

/** The same for `us.anthropic.claude-opus-4-1-20250805-v1:0`, `anthropic/claude-opus-4.1` and `claude-opus-4-1`. */
export function modelKey(id: string): string {
  const bare = DECORATIONS.reduce((name, decoration) => name.replace(decoration, ''), id.toLowerCase());
  return bare.replaceAll('.', '-');
}
