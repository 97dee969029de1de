// Servers on the user's own hardware.
import { OPEN_MODEL_QUIRKS } from './hosts';
import type { Preset, PresetTable } from './preset';

/** They load the model and read the whole prompt before they send a byte, which can take minutes. Many have one slot, so a canary would only wait behind the request. */
const LOCAL_SERVER = {
  local: true,
  tuning: { stream_connect_seconds: 300, first_token_seconds: 600, idle_seconds: 600, canary: false },
  chatQuirks: { ...OPEN_MODEL_QUIRKS, noLateSystem: true },
  responsesQuirks: { ...OPEN_MODEL_QUIRKS, noLateSystem: true, plainToolsOnly: true },
} satisfies Partial<Preset>;

export const OLLAMA: Preset = {
  ...LOCAL_SERVER,
  displayName: 'Ollama',
  baseUrl: 'http://localhost:11434',
  hostVariable: 'OLLAMA_HOST',
  protocols: ['ollama'],
  pullCommand: 'ollama pull',
};

export const LOCAL_SERVERS: PresetTable = {
  ollama: OLLAMA,
  lmstudio: {
    ...LOCAL_SERVER,
    displayName: 'LM Studio',
    baseUrl: 'http://127.0.0.1:1234/v1',
    protocols: ['openai-chat', 'openai-responses'],
  },
  llamacpp: {
    ...LOCAL_SERVER,
    displayName: 'llama.cpp',
    baseUrl: 'http://127.0.0.1:8080/v1',
    // Its Responses route is partial: it refuses a second turn, ignores a schema and calls a cut answer complete.
    protocols: ['openai-chat'],
    hasProps: true,
    chatQuirks: {
      ...LOCAL_SERVER.chatQuirks,
      reasoningField: 'reasoning_content',
      thinkingField: 'chat_template_kwargs',
      noNamedTool: true,
      completionRoute: 'infill',
    },
  },
  vllm: {
    ...LOCAL_SERVER,
    displayName: 'vLLM',
    baseUrl: 'http://127.0.0.1:8000/v1',
    protocols: ['openai-chat'],
  },
};
