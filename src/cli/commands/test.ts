import { SECOND } from '../../base/clock';
import type { TestProgress } from '../../server/providers/types';
import { type Command, print, requireProxy, WORKSPACE_OPTION } from '../command';

function showProgress(progress: TestProgress): void {
  if (progress.type === 'started') {
    print(progress.target);
    return;
  }
  const seconds = (progress.duration_ms / SECOND).toFixed(1);
  print(`  ${progress.ok ? 'ok' : 'FAILED'} in ${seconds} s: ${progress.reason}`);
}

export const test: Command = {
  name: 'test',
  operands: ['AGENT'],
  help: 'Have a tiny tool conversation with each target',
  options: {
    ...WORKSPACE_OPTION,
    target: { value: 'PROVIDER/MODEL', help: 'Test only this target' },
    json: { help: 'Print the results as JSON' },
  },
  async run(invocation) {
    const { operands, text, isSet } = invocation;
    const proxy = await requireProxy(invocation);
    const results = await proxy.testAgent(operands[0] ?? '', {
      target: text('target'),
      workspace: text('workspace'),
      onProgress: isSet('json') ? undefined : showProgress,
    });
    const passed = results.filter(({ ok }) => ok).length;
    print(isSet('json') ? JSON.stringify({ results }, null, 2) : `Passed: ${passed} of ${results.length}`);
    return passed === results.length ? 0 : 1;
  },
};
