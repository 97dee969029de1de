// Stands in for undici in the bundles and the tests. Its index also loads fetch, WebSocket, caches and mocks,
// which slow the start.
const Dispatcher = require('../node_modules/undici/lib/dispatcher/dispatcher.js');

// A tunnel through a proxy is opened with this, which the index would have added.
Dispatcher.prototype.connect = require('../node_modules/undici/lib/api/api-connect.js');

exports.Agent = require('../node_modules/undici/lib/dispatcher/agent.js');
exports.Client = require('../node_modules/undici/lib/dispatcher/client.js');
exports.Pool = require('../node_modules/undici/lib/dispatcher/pool.js');
exports.ProxyAgent = require('../node_modules/undici/lib/dispatcher/proxy-agent.js');
