// The questions of Add Provider for a cloud's own login.
import type { JsonObject } from '../../base/json/value';
import type { Preset } from '../../config/presets/preset';
import { type CloudSignIn, PLACE_NAME, PROJECT_ID } from '../../config/schema/sign-in';
import { askText, pick } from '../wizard/questions';
import type { Wizard } from '../wizard/wizard';
import { askUrl, urlQuestionId } from './ask-url';

type Cloud = CloudSignIn['type'];
type AskPlace = (wizard: Wizard, title: string, preset: Preset) => Promise<JsonObject>;

function like(form: RegExp, example: string): (text: string) => string | undefined {
  return (text) => (form.test(text) ? undefined : `Write it like ${example}`);
}

const askAws: AskPlace = async (wizard, title) => {
  const region = await askText(wizard, {
    title,
    prompt: 'Your AWS region.',
    value: process.env.AWS_REGION ?? 'us-east-1',
    validate: like(PLACE_NAME, 'us-east-1'),
  });
  const profile = await askText(wizard, {
    title,
    prompt: 'Your AWS profile. Leave it empty for the default one.',
    value: process.env.AWS_PROFILE,
  });
  return { sign_in: { type: 'aws', region, ...(profile && { profile }) } };
};

const askGoogle: AskPlace = async (wizard, title) => {
  const project = await askText(wizard, {
    title,
    prompt: 'The id of your Google Cloud project.',
    value: process.env.GOOGLE_CLOUD_PROJECT,
    validate: like(PROJECT_ID, 'my-project-123'),
  });
  const location = await askText(wizard, {
    title,
    prompt: 'The location that serves your models.',
    value: process.env.GOOGLE_CLOUD_LOCATION ?? 'global',
    validate: like(PLACE_NAME, 'global or us-east5'),
  });
  return { sign_in: { type: 'google', project, location } };
};

const askAzure: AskPlace = async (wizard, title, { baseUrlExample }) => {
  const question = {
    title,
    prompt: 'Its base URL.',
    id: urlQuestionId('azure'),
    placeholder: baseUrlExample,
  };
  return { base_url: await askUrl(wizard, question), sign_in: { type: 'azure' } };
};

const LOGINS: Record<Cloud, { label: string; description: string; askPlace: AskPlace }> = {
  aws: { label: 'My AWS login', description: 'SSO, a profile or a role', askPlace: askAws },
  google: { label: 'My Google login', description: 'from gcloud', askPlace: askGoogle },
  azure: { label: 'My Azure login', description: 'from "az login"', askPlace: askAzure },
};

/** The provider's settings, or nothing when it is to have a key. */
export async function askCloudLogin(
  wizard: Wizard,
  title: string,
  preset: Preset,
): Promise<JsonObject | undefined> {
  if (!preset.cloud) return undefined;
  const { askPlace, ...login } = LOGINS[preset.cloud];
  if (preset.keyVariables) {
    const items = [login, { label: 'An API key' }];
    const { label } = await pick(wizard, {
      title,
      placeholder: `How to sign in to ${preset.displayName}`,
      items,
    });
    if (label !== login.label) return undefined;
  }
  return askPlace(wizard, title, preset);
}
