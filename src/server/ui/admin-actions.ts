// What a page may ask of the proxy. The editor and the browser both run this file, so it imports nothing.

export type AdminAction =
  | { type: 'switch'; agent: string; workspace: string }
  | { type: 'reset' | 'hold'; keys: string[] }
  | { type: 'test'; agent: string; target: string };

export interface TargetTest {
  ok: boolean;
  reason?: string;
  duration_ms: number;
}

/** Resolves with the answer's JSON, and rejects with the message of an error. */
export type AdminCall = (method: string, path: string, body: object) => Promise<unknown>;

export async function performAdminAction(call: AdminCall, action: AdminAction): Promise<unknown> {
  switch (action.type) {
    case 'switch':
      return call('PATCH', `/workspaces/${encodeURIComponent(action.workspace)}`, {
        active_agent: action.agent,
      });
    case 'reset':
    case 'hold': {
      const path = action.type === 'reset' ? '/admin/breakers/reset' : '/admin/breakers/open';
      for (const key of action.keys) await call('POST', path, { key });
      return undefined;
    }
    case 'test': {
      const answer = await call('POST', '/admin/test', { agent: action.agent, target: action.target });
      return (answer as { results: TargetTest[] }).results[0];
    }
  }
}
