import { createOnce, ensureHome, type Home } from './home';

const STARTER_CONFIG = `// Turnout reloads this file when you save it. While it names no provider and no agent,
// the simulated "demo" agent answers.
{
  "providers": {
    // "work": { "base_url": "https://llm.example.com/v1", "api_key": "\${env:WORK_KEY}" },
    // "local": { "base_url": "http://127.0.0.1:11434/v1" }
  },
  "agents": {
    // The first healthy model answers.
    // "build": { "models": ["work/qwen3-coder", "local/qwen3:8b"] }
  }
}
`;

export function ensureConfigFile(home: Home): void {
  ensureHome(home);
  createOnce(home.configPath, STARTER_CONFIG);
}
