// Takes a newer catalogue from a URL or a file. Only the user sets this off.
import { createReadStream } from 'node:fs';
import { resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import writeFileAtomic from 'write-file-atomic';
import { messageOf } from '../../base/thrown';
import { UserError } from '../../base/user-error';
import { VERSION } from '../../base/version';
import { ensureHome, type Home } from '../../config/home';
import { fetchWhole, MAX_WHOLE_BYTES } from '../fetch-whole';
import { HttpTransport } from '../http-transport';
import { describeConnectionError } from '../network/connection-error';
import { bundledCatalogue } from './catalogue';
import { writeCatalogue } from './catalogue-file';
import { type CatalogueReading, readCatalogue } from './read-catalogue';
import { savedCataloguePath } from './saved-catalogue';

export interface CatalogueUpdate {
  source: string;
  model_count: number;
  /** One line for each model that was left out. */
  faults: string[];
}

const USUAL_URL = 'https://models.dev/api.json';
const MAX_REDIRECTS = 5;
const HEADERS = { 'user-agent': `turnout/${VERSION}`, accept: 'application/json', 'accept-encoding': 'gzip' };

async function download(address: string, env: NodeJS.ProcessEnv): Promise<string> {
  const transport = new HttpTransport(env, () => undefined);
  try {
    let url = new URL(address);
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const request = {
        method: 'GET',
        origin: url.origin,
        path: url.pathname + url.search,
        headers: HEADERS,
      };
      const response = await fetchWhole(transport, request, new AbortController().signal).catch((error) => {
        throw new Error(describeConnectionError(error).replace('"base_url"', 'the address'));
      });
      const { location } = response.headers;
      if (response.status === 200) return response.text;
      if (response.status >= 400 || !location) throw new Error(`It answered HTTP ${response.status}`);
      const next = new URL(location, url);
      if (next.protocol !== 'https:' && next.protocol !== url.protocol)
        throw new Error('It redirects away from HTTPS');
      url = next;
    }
    throw new Error('It redirects too often');
  } finally {
    await transport.close();
  }
}

async function readLimited(path: string): Promise<string> {
  const bytes = await buffer(createReadStream(path, { end: MAX_WHOLE_BYTES }));
  if (bytes.length > MAX_WHOLE_BYTES) throw new Error('The file is too large');
  return bytes.toString();
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch {
    throw new Error('It is not JSON, or was cut short');
  }
}

function check(text: string): CatalogueReading {
  const reading = readCatalogue(parse(text));
  const { modelCount, faults } = reading;
  if (modelCount > faults.length) return reading;
  throw new Error(
    faults.length > 0
      ? `Too many of its models are faulty, such as ${faults[0]}`
      : `It has no models in the format of ${USUAL_URL}`,
  );
}

/** A query or a user name may be a key. */
function describeUrl(address: string): string {
  if (!URL.canParse(address)) return 'that address';
  const { origin, pathname } = new URL(address);
  return origin + pathname;
}

/** Rejects with a `UserError`, and the saved catalogue is then as it was. */
export async function updateCatalogue(
  home: Home,
  env: NodeJS.ProcessEnv,
  from = env.TURNOUT_CATALOGUE_URL || USUAL_URL,
): Promise<CatalogueUpdate> {
  const isUrl = /^https?:\/\//i.test(from);
  const source = isUrl ? describeUrl(from) : resolve(from);
  try {
    const { providers, modelCount, faults } = check(await (isUrl ? download(from, env) : readLimited(from)));
    const today = new Date().toISOString().slice(0, 10);
    // What the user has just asked for outranks the bundled catalogue, whatever this machine's clock says.
    const { date: bundledOn } = bundledCatalogue();
    const date = today.localeCompare(bundledOn) > 0 ? today : bundledOn;
    ensureHome(home);
    await writeFileAtomic(savedCataloguePath(home), writeCatalogue({ date, source, providers }));
    return { source, model_count: modelCount, faults };
  } catch (error) {
    const cause = messageOf(error).replace(/\.$/, '');
    throw new UserError(
      'bad_catalogue',
      `No catalogue was taken from ${source}. ${cause}. The last one stays in use.`,
    );
  }
}
