import { expect, onTestFinished, test } from 'vitest';
import { replies, startProvider } from '../support/scripted-provider.ts';
import { launchEditor } from './support/launch-editor';
import { answerNotification, showNotifications } from './support/workbench';

test('an unknown model brings an offer to update the catalogue, and nothing is fetched before it is taken', async () => {
  const [provider, site] = [await startProvider(), await startProvider()];
  let downloads = 0;
  site.onGet = (received) => {
    downloads++;
    const entry = { cost: { input: 1, output: 2 }, limit: { context: 300_000 } };
    replies(200, { openai: { models: { 'gpt-99': entry } } })(received);
  };
  const editor = await launchEditor({ env: { TURNOUT_CATALOGUE_URL: site.origin } });
  onTestFinished(() => editor.close());
  editor.writeConfig({
    providers: { openai: { base_url: provider.baseUrl, api_key: 'sk-0123456789abcdef' } },
    agents: { build: { models: ['openai/gpt-99', 'openai/gpt-100'] } },
  });
  const page = await editor.openWindow();
  await showNotifications(page);
  expect(downloads).toBe(0);

  await answerNotification(
    page,
    'The model catalogue lacks openai/gpt-99, openai/gpt-100',
    'Update Catalogue',
  );
  await page
    .getByText('The newest catalogue lacks openai/gpt-100 too')
    .first()
    .waitFor({ state: 'attached' });
  expect(downloads).toBe(1);
});
