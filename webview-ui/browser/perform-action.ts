import type { PageAction } from '../../src/extension/pages/page-messages';
import type { TestResult } from '../../src/server/providers/types';
import { callProxy } from './proxy-link';

export async function performAction(action: Exclude<PageAction, { type: 'showRequest' }>): Promise<unknown> {
  switch (action.type) {
    case 'switch':
      return callProxy('PATCH', `/workspaces/${encodeURIComponent(action.workspace)}`, {
        active_agent: action.agent,
      });
    case 'reset':
    case 'hold': {
      const path = action.type === 'reset' ? '/admin/breakers/reset' : '/admin/breakers/open';
      for (const key of action.keys) await callProxy('POST', path, { key });
      return undefined;
    }
    case 'test': {
      const answer = await callProxy('POST', '/admin/test', { agent: action.agent, target: action.target });
      return (answer as { results: TestResult[] }).results[0];
    }
    case 'command':
    case 'openInConfig':
      throw new Error('Only the editor can do this.');
  }
}
