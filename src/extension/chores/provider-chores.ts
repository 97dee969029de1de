import { asNumber, asString } from '../../base/json/value';
import { UserError } from '../../base/user-error';
import { findPreset } from '../../config/presets';
import { EDITOR_MODELS } from '../../config/presets/editor';
import { showDone } from '../confirmation';
import { checkProvider } from '../setup/ask-key';
import { askUrl, urlQuestionId } from '../setup/ask-url';
import { askText, confirm, pick } from '../wizard/questions';
import { changeSetting, removingProvider, settingUrl } from './changes/provider-changes';
import { sideEffectsOf } from './changes/side-effects';
import { type Chore, type ChoreContext, withUndoButton } from './chore';
import { askProvider } from './subjects';

const BUDGETS = [
  { label: 'Daily', key: 'daily_budget_usd', period: 'day' },
  { label: 'Monthly', key: 'monthly_budget_usd', period: 'month' },
];
/** A comma is refused, since "1,500" is one and a half in many countries. */
const DOLLARS = /^\$?\s*(\d+\.?\d*|\.\d+)$/;

export async function setUrl(context: ChoreContext): Promise<Chore> {
  const { services, setup, wizard } = context;
  const name = await askProvider(context, 'Set Provider URL');
  const file = setup.file();
  const setting = (key: string): string | undefined => asString(file.get(['providers', name, key]));
  const preset = findPreset(setting('preset') ?? name);
  if (preset === EDITOR_MODELS) throw new UserError('no_url', "The editor's own models have no URL.");

  const url = await askUrl(wizard, {
    title: `Set Provider URL: ${name}`,
    prompt: 'Its base URL. Its key will be sent there.',
    id: urlQuestionId(name),
    value: setting('base_url') ?? setting('url') ?? preset?.baseUrl,
  });
  return {
    change: settingUrl(setup, name, url),
    async report(summary: string, offerUndo: (message: string) => void): Promise<void> {
      const { ok, outcome } = await checkProvider(services, name);
      if (ok) showDone(`${summary} ${outcome}`);
      else offerUndo(`${summary} Its check failed: ${outcome}`);
    },
  };
}

export async function setBudget(context: ChoreContext): Promise<Chore> {
  const { setup, wizard } = context;
  const name = await askProvider(context, 'Set Budget');
  const title = `Set Budget: ${name}`;
  const items = BUDGETS.map((budget) => {
    const amount = asNumber(setup.file().get(['providers', name, budget.key]));
    return { ...budget, amount, description: amount === undefined ? 'no limit' : `$${amount}` };
  });
  const { key, period, amount } = await pick(wizard, { title, placeholder: 'Which budget', items });
  const text = await askText(wizard, {
    title,
    prompt: `US dollars a ${period}. Once they are spent, the provider is skipped. Leave it empty for no limit.`,
    id: `${key} of ${name}`,
    value: amount?.toString(),
    validate: (typed) =>
      typed === '' || DOLLARS.test(typed) ? undefined : 'Write a number, like 5 or 2.50.',
  });
  const dollars = text === '' ? undefined : Number(text.replace('$', ''));
  const summary = `${name} may spend ${dollars === undefined ? 'any amount' : `$${dollars}`} a ${period}.`;
  return { change: { summary, file: changeSetting(setup, name, key, dollars) } };
}

export async function removeProvider(context: ChoreContext): Promise<Chore> {
  const { services, setup, wizard } = context;
  const name = await askProvider(context, 'Remove Provider');
  const change = removingProvider(setup, name);
  const hasStoredKey = services.providerKeys.names().some((secret) => change.keys?.[secret] === null);
  const lines = [
    ...(hasStoredKey ? ['Its stored key is deleted, unless another provider uses it.'] : []),
    ...sideEffectsOf(setup, change),
    'You can undo this while the window is open.',
  ];
  await confirm(wizard, `Remove the provider ${name}?`, lines.join('\n'), 'Remove');
  return withUndoButton(change);
}
