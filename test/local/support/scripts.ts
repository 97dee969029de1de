// What the tiny model says. A cue anywhere in the prompt picks the script, so an answer proves that its cue arrived.

export const THOUGHT = 'Let me see.';
export const GREETING = 'Hello from the tiny model é→';
export const MARK = 'marker-7f3a';
export const SAW_MARK = 'I saw the marker.';
export const INFILL = 'a + b';

export const END = '<|im_end|>';
const call = (name, args) => [
  '<tool_call>',
  `\n{"name": "${name}", "arguments": `,
  `${JSON.stringify(args).replaceAll('":', '": ')}}\n`,
  '</tool_call>',
  END,
];

/** Cue → the tokens of the answer. Of several cues in one prompt, the one listed last wins. */
export const SCRIPTS = {
  '': ['Hello from', ' the tiny', ' model é→', END],
  get_weather: call('get_weather', { city: 'Paris' }), // Offering the tool is the cue.
  get_time: call('get_time', {}),
  '@claude': call('Read', { file_path: 'note.txt' }),
  '@codex': call('exec_command', { cmd: 'cat note.txt' }),
  '@forever': [' tick', ' tock', ' tick'],
  '<|fim_suffix|>': [INFILL, END],
  '<tool_response>': ['The tool', ' has answered.', END],
  [MARK]: ['I saw', ' the marker.', END],
};
export const THINKING = ['<think>', '\nLet me', ' see.\n', '</think>', '\n\n'];
export const CONTROL = [
  '<|endoftext|>',
  '<|im_start|>',
  END,
  '<|fim_prefix|>',
  '<|fim_suffix|>',
  '<|fim_middle|>',
];
