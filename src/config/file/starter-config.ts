import { createOnce, ensureHome, type Home } from '../home';

const STARTER_CONFIG = `// Turnout reloads this file when you save it. While it names no provider and no agent,
// Turnout uses the providers that it finds on this machine, or else the simulated "demo" agent.
{
  "providers": {
    // "work": { "base_url": "https://llm.example.com/v1", "api_key": "\${env:WORK_KEY}" },
    // "anthropic": {}, // a preset, with its key in ANTHROPIC_API_KEY
    // "ollama": {}
  },
  "agents": {
    // The first healthy model answers.
    // "build": { "models": ["anthropic/claude-sonnet-4-6", "work/qwen3-coder", "ollama/qwen3:8b"] }
  }
}
`;

export function ensureConfigFile(home: Home): void {
  ensureHome(home);
  createOnce(home.configPath, STARTER_CONFIG);
}
