// Add Provider for each cloud. Adding one signs in to nothing, and the one request goes to a local server.
import { readFileSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { parseJsonc } from '../../src/config/file/jsonc';
import { clientsOf, SECRETS_ENV } from '../support/harness';
import { keepScreenshotOfFailure } from './support/keep-screenshot';
import { launchEditor } from './support/launch-editor';
import { startProvider } from './support/scripted-provider';
import * as ui from './support/workbench';
import { row } from './views/page-checks';

let editor, page, work;

beforeAll(async () => {
  work = await startProvider('work');
  const offline = { AWS_EC2_METADATA_DISABLED: 'true', METADATA_SERVER_DETECTION: 'none' };
  editor = await launchEditor({ env: { ...SECRETS_ENV, ...offline } });
  editor.writeConfig({
    providers: { work: { base_url: work.baseUrl } },
    agents: { build: { models: ['work/m'] } },
  });
  page = await editor.openWindow();
  await ui.expectStatus(page, 'Turnout: build');
});
afterEach(({ task }) => keepScreenshotOfFailure(task, page));
afterAll(async () => {
  await editor?.close();
  work?.close();
});

const providers = () => parseJsonc(readFileSync(editor.configPath, 'utf8')).value.providers;

async function addProvider(label) {
  await ui.runCommand(page, 'Turnout: Add Provider');
  await ui.choose(page, 'Where your models are served', label);
}

test('Bedrock is added with a region and a profile, and no key', async () => {
  await addProvider('Amazon Bedrock');
  await ui.choose(page, 'How to sign in', 'My AWS login');
  await ui.answerInput(page, 'Your AWS region', 'eu-west-1');
  await ui.answerInput(page, 'Your AWS profile', 'work');
  const sign_in = { type: 'aws', region: 'eu-west-1', profile: 'work' };
  await expect.poll(() => providers().bedrock).toEqual({ sign_in });
});

test('Vertex is added with a project', async () => {
  await addProvider('Google Vertex AI');
  await ui.answerInput(page, 'Google Cloud project', 'acme');
  await ui.answerInput(page, 'The location');
  await expect
    .poll(() => providers().vertex)
    .toEqual({ sign_in: { type: 'google', project: 'acme', location: 'global' } });
});

test('Azure is added with its URL', async () => {
  await addProvider('Azure OpenAI and Foundry');
  await ui.choose(page, 'How to sign in', 'My Azure login');
  await ui.answerInput(page, 'Its base URL', work.baseUrl);
  await expect.poll(() => providers().azure).toEqual({ base_url: work.baseUrl, sign_in: { type: 'azure' } });
});

test('an expired login fails over, and the editor names the command', async () => {
  editor.writeConfig({
    providers: {
      bedrock: { base_url: work.baseUrl, sign_in: { type: 'aws', region: 'eu-west-1', profile: 'work' } },
      work: { base_url: work.baseUrl },
    },
    agents: { cloud: { models: ['bedrock/m', 'work/m'] } },
  });
  await ui.runCommand(page, 'Notifications: Clear All Notifications');
  const tree = await ui.openTree(page);
  await row(tree, 'cloud').waitFor();
  const answer = await clientsOf('http://127.0.0.1:8876').chat();
  expect(answer.headers.get('x-turnout-target')).toBe('work/m');
  await row(tree, 'bedrock/m, needs a login').waitFor();
  await ui.notification(page, 'aws sso login --profile work').waitFor();
});
