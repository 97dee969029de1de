// An editor extension that times Turnout's start, and reports the longest delay of the host's event loop.
const { createServer } = require('node:http');
const { join } = require('node:path');
const { monitorEventLoopDelay } = require('node:perf_hooks');
const vscode = require('vscode');

const seen = {};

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

exports.activate = () => {
  timeActivation();
  const delays = monitorEventLoopDelay({ resolution: 1 });
  delays.enable();
  createServer((_request, response) => {
    response.end(JSON.stringify({ ...seen, longestDelayMs: delays.max / 1e6 }));
    delays.reset();
  }).listen(Number(process.env.OBSERVER_PORT), '127.0.0.1');
};
