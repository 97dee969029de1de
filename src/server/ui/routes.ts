// The tree and the activity page in a browser. The files hold no data, so anyone may load them.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ClientError } from '../../protocols/client-error';
import { readFields } from '../http/read-body';
import { sendJson, sendText } from '../http/respond';
import type { Call, Route } from '../http/route';

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "font-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

const HEADERS = {
  'content-security-policy': POLICY,
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
  'cache-control': 'no-store',
};

const ASSET_TYPES = {
  'browser.js': 'text/javascript; charset=utf-8',
  'browser.css': 'text/css; charset=utf-8',
  'codicon.ttf': 'font/ttf',
  'favicon.svg': 'image/svg+xml',
};

// Its addresses are relative, which keeps a workspace's prefix or a reverse proxy's.
const PAGE = `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="UTF-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>Turnout</title>
    <link rel="icon" href="ui/favicon.svg">
    <link rel="stylesheet" href="ui/browser.css">
  </head>
  <body>
    <script src="ui/browser.js"></script>
  </body>
</html>`;

function servePage({ path, response }: Call): void {
  if (path.endsWith('/')) response.writeHead(308, { location: '../ui' }).end();
  else sendText(response, 200, PAGE, { ...HEADERS, 'content-type': 'text/html; charset=utf-8' });
}

/** The build puts the files in a folder beside the bundle. */
function assetRoute([file, type]: [string, string]): Route {
  const handle = async ({ response }: Call): Promise<void> => {
    const bytes = await readFile(join(__dirname, 'webview', file));
    response.writeHead(200, { ...HEADERS, 'content-type': type, 'content-length': bytes.length }).end(bytes);
  };
  return { method: 'GET', path: `/ui/${file}`, access: 'open', handle };
}

function issueCode({ app, response, workspace }: Call): void {
  // Refuses a workspace that does not exist, while there is still a terminal to say so in.
  app.agentSets.of(workspace);
  sendJson(response, 201, { code: app.pages.issueCode() }, HEADERS);
}

async function openSession(call: Call): Promise<void> {
  const { code } = await readFields(call);
  const token = typeof code === 'string' ? call.app.pages.redeem(code) : undefined;
  if (token === undefined) {
    throw new ClientError(
      401,
      'invalid_code',
      'That code is used or has expired. Run `turnout ui` for a new one.',
    );
  }
  sendJson(call.response, 201, { token }, HEADERS);
}

export const UI_ROUTES: Route[] = [
  { method: 'GET', path: '/ui', access: 'open', handle: servePage },
  ...Object.entries(ASSET_TYPES).map(assetRoute),
  { method: 'POST', path: '/admin/ui-code', access: 'admin', handle: issueCode },
  { method: 'POST', path: '/ui/session', access: 'open', handle: openSession },
];
