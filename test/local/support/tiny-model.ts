// A 15 MB model that real llama.cpp and real Ollama load, and whose answers are a fixed script. It has one layer
// with hand-set weights: the last token picks the next, and one attention head looks through the prompt for a cue.
import { writeFileSync } from 'node:fs';
import { gguf } from './gguf.ts';
import { CONTROL, END, SCRIPTS, THINKING } from './scripts.ts';
import { JINJA, ONE_SYSTEM } from './templates.ts';

const WIDTH = 64;
const HEAD = 32;
const HIDDEN = 32;
const TOKEN_TYPES = { normal: 1, unknown: 2, control: 3, special: 4, byte: 6 };

/** Pairs and triples of characters make English about 3 bytes a token. Digits stay one token each, as in Qwen. */
function vocabulary(special, spoken) {
  const ascii = Array.from({ length: 95 }, (_, i) => String.fromCharCode(32 + i));
  const extend = (heads, tails) => heads.flatMap((head) => tails.map((tail) => head + tail));
  const signs = ascii.filter((c) => !/\d/.test(c));
  const letters = ascii.filter((c) => /[a-z ]/.test(c));
  const bytes = Array.from({ length: 256 }, (_, i) => `<0x${i.toString(16).toUpperCase().padStart(2, '0')}>`);
  const tokens = [
    ...new Set([
      '<unk>',
      ...special,
      ...bytes,
      ...spoken,
      '\n',
      ...ascii,
      ...extend(signs, signs),
      ...extend(extend(letters, letters), letters),
    ]),
  ];
  const typeOf = (token) => {
    if (token === '<unk>') return TOKEN_TYPES.unknown;
    if (CONTROL.includes(token)) return TOKEN_TYPES.control;
    if (special.includes(token)) return TOKEN_TYPES.special;
    return /^<0x..>$/.test(token) ? TOKEN_TYPES.byte : TOKEN_TYPES.normal;
  };
  return { tokens, types: tokens.map(typeOf) };
}

function weights(thinks, tokens, states, cues) {
  const matrix = (columns, rows) => ({ shape: [columns, rows], values: new Float32Array(columns * rows) });
  const set = (m, row, column, value) => {
    m.values[row * m.shape[0] + column] = value;
  };
  const ones = { shape: [WIDTH], values: new Float32Array(WIDTH).fill(1) };
  const [embed, output] = [matrix(WIDTH, tokens.length), matrix(WIDTH, tokens.length)];
  const [q, k, v, o] = [matrix(WIDTH, HEAD), matrix(WIDTH, HEAD), matrix(WIDTH, HEAD), matrix(HEAD, WIDTH)];
  // Dimensions: 0 is any unscripted token, then one per scripted token, one per cue, one per cue found, and a constant.
  const state = (token) => states.indexOf(token) + 1;
  const isCue = 1 + states.length;
  const found = isCue + cues.length;
  const constant = WIDTH - 1;
  if (found + cues.length > constant) throw new Error('too many scripted tokens');
  tokens.forEach((token, id) => {
    set(embed, id, state(token), 1);
    set(embed, id, constant, 1);
  });
  set(q, HEAD - 1, constant, 1); // With this rope base the last dimension hardly turns, so distance does not matter.
  cues.forEach((cue, i) => {
    set(embed, tokens.indexOf(cue), isCue + i, 1);
    set(k, HEAD - 1, isCue + i, 8 * (i + 1));
    set(v, i, isCue + i, Math.sqrt(3 / WIDTH));
    set(o, found + i, i, 1);
  });
  const follow = (from, to, cue) => {
    set(output, tokens.indexOf(to), state(from), cue ? 70 : 100);
    if (cue) set(output, tokens.indexOf(to), found + cues.indexOf(cue), 60);
  };
  if (thinks) for (const [i, token] of THINKING.entries()) follow(THINKING[i - 1], token);
  for (const [cue, script] of Object.entries(SCRIPTS)) {
    for (const start of [thinks ? THINKING.at(-1) : undefined, '<|fim_middle|>'])
      follow(start, script[0], cue);
    for (const [i, token] of script.slice(1).entries())
      follow(script[i], token, script[i] === '<tool_call>' && cue);
  }
  return {
    token_embd: embed,
    output_norm: ones,
    output,
    'blk.0.attn_norm': ones,
    'blk.0.attn_q': q,
    'blk.0.attn_k': k,
    'blk.0.attn_v': v,
    'blk.0.attn_output': o,
    'blk.0.ffn_norm': ones,
    'blk.0.ffn_gate': matrix(WIDTH, HIDDEN),
    'blk.0.ffn_up': matrix(WIDTH, HIDDEN),
    'blk.0.ffn_down': matrix(HIDDEN, WIDTH),
  };
}

/** `embeds` marks it as an embedding model. */
export function writeTinyModel(
  file,
  { context = 131072, thinks = true, embeds = false, oneSystem = false } = {},
) {
  const cues = Object.keys(SCRIPTS).filter(Boolean);
  const states = [...new Set([...THINKING, '<|fim_middle|>', ...Object.values(SCRIPTS).flat()])];
  const { tokens, types } = vocabulary(
    [...CONTROL, ...cues, '<think>', '</think>', '<tool_call>', '</tool_call>'],
    states,
  );
  const id = (token) => ['u32', tokens.indexOf(token)];
  writeFileSync(
    file,
    gguf(
      {
        'general.architecture': ['text', 'llama'],
        'general.name': ['text', 'tiny'],
        'general.file_type': ['u32', 0],
        'llama.context_length': ['u32', context],
        'llama.embedding_length': ['u32', WIDTH],
        'llama.feed_forward_length': ['u32', HIDDEN],
        'llama.block_count': ['u32', 1],
        'llama.attention.head_count': ['u32', 1],
        'llama.attention.head_count_kv': ['u32', 1],
        'llama.attention.layer_norm_rms_epsilon': ['f32', 1e-6],
        'llama.rope.dimension_count': ['u32', HEAD],
        'llama.rope.freq_base': ['f32', 1e12],
        'llama.attention.key_length': ['u32', HEAD],
        'llama.attention.value_length': ['u32', HEAD],
        'llama.vocab_size': ['u32', tokens.length],
        ...(embeds && { 'llama.pooling_type': ['u32', 1] }),
        'tokenizer.ggml.model': ['text', 'llama'],
        'tokenizer.ggml.token_type': ['i32', types],
        'tokenizer.ggml.tokens': [
          'text',
          tokens.map((t, i) => (types[i] === TOKEN_TYPES.normal ? t.replaceAll(' ', '▁') : t)),
        ],
        'tokenizer.ggml.scores': ['f32', tokens.map((t) => t.length)],
        'tokenizer.ggml.add_bos_token': ['bool', false],
        'tokenizer.ggml.add_space_prefix': ['bool', false],
        'tokenizer.ggml.unknown_token_id': id('<unk>'),
        'tokenizer.ggml.bos_token_id': id('<|endoftext|>'),
        'tokenizer.ggml.eos_token_id': id(END),
        'tokenizer.ggml.fim_pre_token_id': id('<|fim_prefix|>'),
        'tokenizer.ggml.fim_suf_token_id': id('<|fim_suffix|>'),
        'tokenizer.ggml.fim_mid_token_id': id('<|fim_middle|>'),
        'tokenizer.chat_template': ['text', (oneSystem ? ONE_SYSTEM : '') + JINJA],
      },
      weights(thinks, tokens, states, cues),
    ),
  );
  return file;
}
