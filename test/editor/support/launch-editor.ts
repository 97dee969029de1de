// Runs a real VS Code (code-server) with the packaged extension, and shows it in headless Chromium.
import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { chromium } from 'playwright-core';
import { name, publisher, version } from '../../../package.json';
import { editorDir } from '../../../scripts/test-programs.mjs';
import { locateHome } from '../../../src/config/home';
import { endProcessGroup } from '../../support/assistants';
import { endBackgroundProxy, endProcessesWithHome } from '../../support/background';

const CODE_SERVER = join(editorDir, 'bin/code-server');
const VSIX = resolve(`${name}-${version}.vsix`);

const QUIET_SETTINGS = {
  'telemetry.telemetryLevel': 'off',
  'update.mode': 'none',
  'extensions.autoUpdate': false,
  'extensions.autoCheckUpdates': false,
  'workbench.enableExperiments': false,
  'workbench.startupEditor': 'none',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'remote.autoForwardPorts': false,
  'files.autoSave': 'off',
  // A proxy that outlived its editor would hold the port that the next one needs.
  'turnout.keepRunning': false,
  // A tooltip then shows as soon as the mouse is over it.
  'workbench.hover.delay': 0,
  // The browser's colour scheme then picks the theme.
  'window.autoDetectColorScheme': true,
};

// The mouse rests where it last clicked, and a tooltip that opens there may cover the next thing to click.
const CLICKS_PASS_TOOLTIPS = `
  .context-view:has(.workbench-hover), .context-view:has(.workbench-hover) * { pointer-events: none !important }`;

const SERVER_FLAGS = [
  '--bind-addr=127.0.0.1:0',
  '--auth=none',
  '--disable-telemetry',
  '--disable-update-check',
  '--disable-proxy',
  '--ignore-last-opened',
  '--disable-workspace-trust',
];

/** Each launch has its own profile and HOME, which is `root`. Always `await close()`. */
export async function launchEditor({ env = {}, extensions = [], settings = {} } = {}) {
  // Kept short: a Unix socket lives below it.
  const root = mkdtempSync(join(tmpdir(), 'ed-'));
  const userData = join(root, 'data');
  for (const scope of ['User', 'Machine']) {
    mkdirSync(join(userData, scope), { recursive: true });
    writeFileSync(join(userData, scope, 'settings.json'), JSON.stringify({ ...QUIET_SETTINGS, ...settings }));
  }
  const profile = ['--user-data-dir', userData, '--extensions-dir', join(root, 'extensions')];
  const options = {
    env: {
      PATH: process.env.PATH,
      HOME: root,
      TMPDIR: root,
      LANG: 'C.UTF-8',
      TURNOUT_FIND_OLLAMA: '0',
      ...env,
    },
  };
  const installs = [VSIX, ...extensions].flatMap((vsix) => ['--install-extension', vsix]);
  await promisify(execFile)(CODE_SERVER, [...profile, ...installs], options);

  const server = spawn(CODE_SERVER, [...profile, ...SERVER_FLAGS], { ...options, detached: true });
  const exited = once(server, 'exit');
  const endServer = () => endProcessGroup(server);
  process.once('exit', endServer);

  const home = locateHome({ TURNOUT_HOME: env.TURNOUT_HOME ?? join(root, '.turnout') });
  const { configPath } = home;
  let browser;
  async function close() {
    await browser?.close();
    endServer();
    process.off('exit', endServer);
    await exited;
    endBackgroundProxy(home);
    await endProcessesWithHome(root);
    rmSync(root, { recursive: true, force: true, maxRetries: 5 });
  }

  try {
    const url = await listeningUrl(server);
    browser = await launchBrowser();
    const context = await browser.newContext({
      viewport: { width: 1200, height: 760 },
      colorScheme: 'dark',
      permissions: ['clipboard-read', 'clipboard-write'],
    });
    context.setDefaultTimeout(90_000);

    /** Each page is a window with its own folder and extension host. */
    async function openWindow(folder = mkdtempSync(join(root, 'project-'))) {
      const page = await context.newPage();
      await page.goto(`${url}/?folder=${encodeURIComponent(folder)}`);
      await page.locator('.monaco-workbench .part.statusbar').waitFor();
      await page.addStyleTag({ content: CLICKS_PASS_TOOLTIPS });
      return page;
    }
    /** Replaces the settings of machine scope, as the user does in the remote settings. */
    function setMachineSettings(settings) {
      writeFileSync(
        join(userData, 'Machine/settings.json'),
        JSON.stringify({ ...QUIET_SETTINGS, ...settings }),
      );
    }
    /** The editor runs an extension's uninstall script when it next starts, so a second server is started for that. */
    async function uninstall(until) {
      await promisify(execFile)(
        CODE_SERVER,
        [...profile, '--uninstall-extension', `${publisher}.${name}`],
        options,
      );
      const next = spawn(CODE_SERVER, [...profile, ...SERVER_FLAGS], { ...options, detached: true });
      try {
        await (await context.newPage()).goto(await listeningUrl(next));
        await until();
      } finally {
        endProcessGroup(next);
      }
    }
    function writeConfig(config) {
      mkdirSync(dirname(configPath), { recursive: true });
      writeFileSync(configPath, typeof config === 'string' ? config : JSON.stringify(config, null, 2));
    }
    return {
      root,
      home,
      configPath,
      writeConfig,
      setMachineSettings,
      openWindow,
      uninstall,
      close,
      readLogs: (file) => readLogs(userData, file),
    };
  } catch (error) {
    await close();
    throw error;
  }
}

function listeningUrl(server) {
  let output = '';
  return new Promise((resolve, reject) => {
    server.once('exit', () => reject(new Error(`The editor ended:\n${output}`)));
    for (const stream of [server.stdout, server.stderr]) {
      stream.on('data', (chunk) => {
        output += chunk;
        const url = output.match(/listening on (http:\/\/127\.0\.0\.1:\d+)/)?.[1];
        if (url) resolve(url);
      });
    }
  });
}

export function launchBrowser() {
  const onPath = () => execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim();
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? onPath(),
    args: ['--disable-gpu', '--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
  });
}

/** The text of every window's log file of this name, such as `Turnout.log`. */
function readLogs(userData, fileName) {
  const logs = join(userData, 'logs');
  return readdirSync(logs, { recursive: true })
    .filter((file) => basename(file) === fileName)
    .map((file) => readFileSync(join(logs, file), 'utf8'))
    .join('');
}
