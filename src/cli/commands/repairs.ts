import { columns } from '../columns';
import { type Command, print, requireProxy } from '../command';

export const repairs: Command = {
  name: 'repairs',
  help: 'List the changes that Turnout has learnt to make for each model',
  options: {
    reset: { help: 'Forget them, so that the next request goes as it came' },
    target: { value: 'PROVIDER/MODEL', help: 'Only those of this model' },
  },
  async run(invocation) {
    const proxy = await requireProxy(invocation);
    const target = invocation.text('target');
    const learnt = (await proxy.repairs()).filter(
      (repair) => target === undefined || repair.target === target,
    );
    if (invocation.isSet('reset')) {
      await proxy.resetRepairs(target);
      print(`Forgot ${learnt.length} ${learnt.length === 1 ? 'repair' : 'repairs'}.`);
    } else if (learnt.length === 0) {
      print('No repair has been learnt.');
    } else {
      const rows = learnt.map((repair) => [repair.target, repair.change, repair.learnt_at.slice(0, 10)]);
      print(columns([['Model', 'Change', 'Learnt'], ...rows]).join('\n'));
    }
    return 0;
  },
};
