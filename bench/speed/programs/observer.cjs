// An editor extension that times Turnout's start, and reports the longest delay of the host's event loop.
const { readFileSync } = require('node:fs');
const { createServer } = require('node:http');
const { join } = require('node:path');
const threads = require('node:worker_threads');
const vscode = require('vscode');

const seen = { longestDelayMs: 0, longestOwnDelayMs: 0 };

/** The editor gets the same module from Node's cache later, and so calls the timed `activate`. */
function timeActivation() {
  const { extensionPath, packageJSON } = vscode.extensions.getExtension('turnout.turnout-llm');
  const path = require.resolve(join(extensionPath, packageJSON.main));
  const turnout = require(path);
  require.cache[path].exports = {
    ...turnout,
    activate(context) {
      const startedAt = performance.now();
      const api = turnout.activate(context);
      seen.activateMs = performance.now() - startedAt;
      void api.ready.then(() => {
        seen.readyMs = performance.now() - startedAt;
      });
      return api;
    },
  };
}

function noteProxyStarts() {
  threads.Worker = class extends threads.Worker {
    constructor(path, options) {
      if (options?.name === 'turnout') seen.startedAt = Date.now();
      super(path, options);
    }
  };
}

/** The time that this thread has been ready to run while the kernel had no core for it. */
function waitedForCoreMs() {
  return Number(readFileSync('/proc/thread-self/schedstat', 'utf8').split(' ')[1]) / 1e6;
}

function watchDelays() {
  let last = { at: performance.now(), waited: waitedForCoreMs() };
  setInterval(() => {
    const now = { at: performance.now(), waited: waitedForCoreMs() };
    const delayMs = now.at - last.at;
    seen.longestDelayMs = Math.max(seen.longestDelayMs, delayMs);
    seen.longestOwnDelayMs = Math.max(seen.longestOwnDelayMs, delayMs - (now.waited - last.waited));
    last = now;
  }, 1);
}

exports.activate = () => {
  noteProxyStarts();
  timeActivation();
  watchDelays();
  createServer(async (request, response) => {
    if (request.url === '/restart') await vscode.commands.executeCommand('turnout.restartProxy');
    response.end(JSON.stringify(seen));
    Object.assign(seen, { longestDelayMs: 0, longestOwnDelayMs: 0 });
  }).listen(Number(process.env.OBSERVER_PORT), '127.0.0.1');
};
