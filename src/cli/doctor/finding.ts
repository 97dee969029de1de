/** Only a `fault` keeps Turnout or an assistant from working. Its text names the fix. */
export interface Finding {
  level: 'ok' | 'note' | 'fault';
  subject: string;
  text: string;
}

export function about(subject: string): Record<Finding['level'], (text: string) => Finding> {
  return {
    ok: (text) => ({ level: 'ok', subject, text }),
    note: (text) => ({ level: 'note', subject, text }),
    fault: (text) => ({ level: 'fault', subject, text }),
  };
}
