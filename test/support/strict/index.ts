// Test providers that reject what the real ones reject. Their rules come from the providers' documentation,
// SDK types and recorded traffic, and import nothing from Turnout.
export { signaturesIn, toolResultsOf, toolsOf } from './read-request.ts';
export { type ReceivedRequest, type Responder, type StrictProvider, startStrictProvider } from './server.ts';
export { sign } from './signatures.ts';
export { FLAVOUR_NAMES, FLAVOURS, type Flavour, ownerOf, type Reply, type Wire } from './types.ts';
export { validate } from './validate.ts';
