// Preloaded into a process that runs a cloud's library. It ends that process before any connection leaves loopback.
const { Socket } = require('node:net');

const { connect } = Socket.prototype;

Socket.prototype.connect = function (...args) {
  const [options, secondArgument] = args.flat();
  const host = typeof options === 'object' ? options.host : secondArgument;
  if (typeof host === 'string' && !['127.0.0.1', '::1', 'localhost'].includes(host)) {
    console.error(`A test tried to reach ${host}.`);
    process.exit(70);
  }
  return connect.apply(this, args);
};
